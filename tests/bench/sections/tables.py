"""The time and memory that a million rows take, to plain text, a table and a picture."""

import tempfile
from pathlib import Path

from salz_host.device.generated import weather_log

from .. import measure
from ..markdown import table
from .sync import usage, write_log

ROWS = 1_000_000
COMMANDS = [("export", f"out.{kind}") for kind in ("txt", "csv", "parquet")] + [("plot", "out.png")]


def on_host(link, corpus):
    lines = measure.lines_of(weather_log(60 * ROWS))[: ROWS + 1]
    assert len(lines) == ROWS + 1
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "log.salz")
        write_log(link, log, {}, lines)
        rows = []
        for command, out in COMMANDS:
            runs = [usage(command, log, "-fo", Path(folder, out)) for _ in range(3)]
            seconds, peak = sorted(runs)[1]
            beyond = seconds - (rows[0][1] if rows else seconds)
            rows.append([f"`salz {command} -o {out}`", seconds, beyond, peak // 1024])
    yield "tables", table(["A million rows", "Seconds", "Beyond decoding", "Peak MiB"], rows)
