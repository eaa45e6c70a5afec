"""The time that a board takes to read: a Decompressor, a whole log and `tail`."""

import tempfile
from pathlib import Path
from statistics import geometric_mean

from salz.storage.file import File
from salz.storage.landmarks import marks_back
from salz_host.device.generated import weather_log
from salz_host.device.unix_link import UnixLink
from support import load

from .. import board_log, measure
from ..markdown import spelled, table, with_mean

_FORMATS = "dense", "fields", "lzss", "gzip"
_LOGS = [{}, measure.FIELDS, measure.FIELDS | {"restart": 16384}]
_SIZES = 6_400, 64_000, 654_000
_ITERATED = 64_000


def on_board(link, corpus):
    yield "decompressor", decompressor(link, corpus.logs)
    yield "tail", logs_on_flash(link)


def decompressor(link, logs):
    rows = []
    starts = [data[: measure.TIMED] for data in logs.values()]
    for format in _FORMATS:
        link.reset()
        made = [measure.compress(link, data, {"format": format}) for data in starts]
        cycles, ratios = [], []
        for data, (stream, usage) in zip(starts, made, strict=True):
            cycles.append(measure.decoding_cycles(link, stream, data))
            ratios.append(cycles[-1] / usage.cycles_per_byte)
        against = f"{geometric_mean(ratios):.2f}×", f"{max(ratios):.2f}×"
        rows.append([format, *against, *with_mean(cycles)])
    return table(["Cycles a byte", "Against encoding", "At most", "Mean", *logs], rows)


def logs_on_flash(link):
    rows = []
    for options in _LOGS:
        tails = []
        for size in _SIZES:
            lines = _worst_case(measure.lines_of(weather_log(size)), options)
            link.reset()
            board_log.remove(link)
            board_log.append(link, board_log.NAME, _written(lines, options)[0])
            load(link, "reading_time")
            taken, found = link.call("tail", board_log.NAME)
            assert found == lines[-10:]
            tails.append(round(taken / 1000))
            if size == _ITERATED:
                taken, count = link.call("iterate", board_log.NAME)
                assert count == len(lines)
                cycles = round(taken * measure.hertz(link) / 1e6 / sum(map(len, lines)))
        rows.append([spelled(options), *tails, cycles])
    board_log.remove(link)
    columns = [f"`tail` of up to {size:,} bytes, ms" for size in _SIZES]
    return table(["Log", *columns, "Every line, cycles a byte"], rows)


def _worst_case(lines, options):
    """Leave out the last segment and a line more, so that a nearly full one ends the log."""
    data = b"".join(lines)
    start = max(position for position in _written(lines, options)[1] if position < len(data))
    return measure.lines_of(data[:start])[:-1] or lines


def _written(lines, options):
    """Return a log's file, which the unix port writes far sooner, and its marks' positions."""
    with tempfile.TemporaryDirectory() as folder, UnixLink() as unix:
        path = Path(folder, board_log.NAME)
        unix.run(f"import salz\nlog = salz.open({str(path)!r}, **{options!r})")
        for at in range(0, len(lines), 100):
            unix.run(f"for line in {lines[at : at + 100]!r}:\n log.write(line)")
        unix.run("log.close()")
        marks = marks_back(File(str(path), path.stat().st_size))
        return path.read_bytes(), [mark.place.position for _, mark in marks]
