"""`print` of CSV rows into a log, against the same into a bare Compressor."""

import base64

from salz_host.device.generated import weather_log
from support import load

from ... import board_log, measure
from ...board_log import short_lines
from ...markdown import table

_PIECE = 1024  # bytes of rows on the board at once


def cycles(link, logs):
    inputs = {
        "Three integers": (b"".join(short_lines(measure.TIMED)), "int"),
        "Generated weather": (weather_log(measure.TIMED), "str"),
    }
    inputs |= {name: (data, "str") for name, data in logs.items() if name.endswith(".csv")}
    rows = []
    for name, (data, kind) in inputs.items():
        lines = measure.lines_of(data[: measure.TIMED])
        bare, logged = (_cycles(link, lines, kind, path) for path in (None, board_log.NAME))
        assert board_log.records(link) == b"".join(lines)
        rows.append([name, round(bare), round(logged), f"{logged / bare:.2f}×"])
    board_log.remove(link)
    return table(["Cycles a byte", "Into a Compressor", "Into a log", "Ratio"], rows)


def _cycles(link, lines, kind, path):
    link.reset()
    board_log.remove(link)
    load(link, "printing")
    link.call("begin_printing", path)
    size = sum(map(len, lines))
    step = max(_PIECE * len(lines) // size, 1)
    pieces = (
        base64.b64encode(b"".join(lines[at : at + step])) for at in range(0, len(lines), step)
    )
    taken = sum(link.call("print_rows", piece, kind) for piece in pieces)
    return (taken + link.call("end_printing")) * measure.hertz(link) / 1e6 / size
