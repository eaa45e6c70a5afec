"""The bytes that `salz sync` moves, and the time and memory of `salz cat`."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

from bridge import Bridge
from records import whole
from salz_host.device.generated import weather_log
from support import run_salz

from .. import measure
from ..markdown import spelled, table

ON_FLASH = 500_000
LOGS = [{}, {"max_bytes": 1_000_000}]
CAT_SIZES = 0, 1_000_000, 10_000_000
# A process starts with its parent's peak of memory, so a small one has to start `salz`.
_USAGE = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, used.ru_maxrss)
"""


def on_host(link, corpus):
    text = weather_log(max(CAT_SIZES))
    with tempfile.TemporaryDirectory() as folder:
        homes = [Path(folder, str(number)) for number in range(len(LOGS))]
        rows = [visits(link, home, text, o) for home, o in zip(homes, LOGS, strict=True)]
        columns = ["Parts", "On flash", "First sync", "After 1% more", "Share", "Nothing new"]
        yield "sync", table(["Bytes moved", *columns], rows)
        yield "cat", cat(link, Path(folder), text)


def write_log(link, path, options, lines):
    link.run(f"import salz\nlog = salz.open({str(path)!r}, **{options!r})")
    for at in range(0, len(lines), 1000):
        link.call("log.write", b"".join(lines[at : at + 1000]))
    link.run("log.close()")


def visits(link, home, text, options):
    flash = home / "flash"
    flash.mkdir(parents=True)
    lines, count = measure.lines_of(text), 0

    def add(more):
        nonlocal count
        assert count + more <= len(lines)
        write_log(link, flash / "log.salz", options, lines[count : count + more])
        count += more

    def sizes():
        return [path.stat().st_size for path in flash.glob("log.salz*")]

    def visit():
        bridge.moved = 0
        done = run_salz("sync", "--port", bridge.port, "-o", home / "archive")
        assert done.returncode == 0, done.stderr
        return bridge.moved

    while sum(sizes()) < ON_FLASH:
        add(1000)
    parts = sizes()
    with Bridge(flash) as bridge:
        first = visit()
        add(count // 100)
        second, third = visit(), visit()
    assert whole(home / "archive" / "log.salz") == b"".join(lines[:count])
    return [spelled(options), len(parts), sum(parts), first, second, f"{second / first:.1%}", third]


def cat(link, folder, text):
    paths = {size: folder / f"{size}.salz" for size in CAT_SIZES}
    for size, path in paths.items():
        write_log(link, path, {}, measure.lines_of(text[:size]))
    runs = {size: [] for size in CAT_SIZES}
    for _ in range(5):  # in turns, so that a busy spell on the host spoils no one figure
        for size, path in paths.items():
            runs[size].append(usage("cat", path))
    seconds = {size: median(taken for taken, _ in found) for size, found in runs.items()}
    rows = [
        [size, seconds[size], seconds[size] - seconds[0], max(peak for _, peak in runs[size])]
        for size in CAT_SIZES
    ]
    none, small, large = seconds.values()
    ratios = large / small, (large - none) / (small - none), rows[2][3] / rows[1][3]
    rows.append(["Ten times the data", *(f"{ratio:.2f}×" for ratio in ratios)])
    return table(["Bytes of records", "Seconds", "Less the start", "Peak KiB"], rows)


def usage(*arguments):
    """Return the CPU seconds and the peak KiB of a run of `salz`."""
    command = [sys.executable, "-m", "salz_host.cli", *map(os.fspath, arguments)]
    seconds, peak = subprocess.check_output([sys.executable, "-c", _USAGE, *command]).split()
    return float(seconds), int(peak) // (1024 if sys.platform == "darwin" else 1)
