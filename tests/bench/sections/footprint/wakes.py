"""The time and heap of a wake from deep sleep that logs one line."""

import tempfile
from pathlib import Path
from statistics import median

import salz
from salz_host.device.unix_link import UnixLink

from ... import board_log
from ...markdown import table
from ..logging import kept_open

OPTIONS = {"journal": True, "min_free": 65536}
SAMPLES = 16
_CHECKED = 2048  # a mount looks at its limits once in so many bytes of a journal
_JOURNAL = board_log.NAME + ".journal"


def time_and_heap(link):
    lines, journal, starts = _one_batch()
    board_log.remove(link)
    first, *later = [_wake(link, kept_open.OPTIONS, line, False) for line in lines[: SAMPLES + 1]]
    board_log.remove(link)
    plain = [_wake(link, {}, line, False) for line in lines[:SAMPLES]]
    board_log.remove(link)

    # The lines between the samples are uploaded, as the bytes that their wakes would have added.
    appends, size = [], 0
    board_log.append(link, board_log.NAME, b"")  # as the log's first wake leaves it
    for number in range(1, len(lines) - 1, -(-len(lines) // SAMPLES)):
        board_log.append(link, _JOURNAL, journal[size : starts[number]])
        appends.append(_wake(link, OPTIONS, lines[number], True))
        size = starts[number + 1]
        assert link.call("__import__('os').stat", _JOURNAL)[6] == size
    board_log.append(link, _JOURNAL, journal[size:])
    batch = [_wake(link, OPTIONS, lines[-1], True)]
    assert link.call("__import__('os').stat", _JOURNAL)[6] == starts[0]
    assert board_log.records(link) == b"".join(lines)
    board_log.remove(link)

    found = _through_a_mount(link) | {
        "`salz.open` with `fields`, at its first start: open, `print`, `flush`": [first],
        "The same, at later starts": later,
        "The defaults: open, `print`, `flush`": plain,
        "`journal` and `min_free`: open, `print`, `close`": appends,
        f"The same, when it compresses a batch of {len(lines):,} lines": batch,
    }
    rows = []
    for name, wakes in found.items():
        times, heaps = zip(*wakes, strict=True)
        spread = (round(pick(times) / 1000) for pick in (min, median, max))
        rows.append([name, len(wakes), *spread, max(heaps)])
    return table(["Import, and", "Wakes", "Least ms", "Median ms", "Most ms", "Heap"], rows)


def _through_a_mount(link):
    lines, journal, starts = _one_round()
    name = f"{board_log.FOLDER}/log.csv.salz"

    def wake(number):
        row = tuple(map(int, lines[number].split(b",")))
        return board_log.wake(link, board_log.MOUNTING, row, True, "/data/log.csv")

    first = wake(0)
    board_log.remove(link)
    link.run(f"import os\nos.mkdir({board_log.FOLDER!r})\nopen({name!r}, 'w').close()")
    every = range(1, len(lines) - 1)
    checks = [n for n in every if starts[n] // _CHECKED != starts[n + 1] // _CHECKED][::4]
    appends = [n for n in every[:: -(-len(lines) // SAMPLES)] if n not in checks]
    wakes, size = {}, 0
    for number in sorted(checks + appends):
        board_log.append(link, name + ".journal", journal[size : starts[number]])
        wakes[number] = wake(number)
        size = starts[number + 1]
    board_log.append(link, name + ".journal", journal[size:])
    batch = wake(-1)
    assert link.call("__import__('os').listdir", board_log.FOLDER) == ["log.csv.salz"]
    board_log.remove(link)
    return {
        "A mount with `min_free`: mount, open, `print`, `close`": [wakes[n] for n in appends],
        "The same, at its first start": [first],
        "The same, when it looks at its limits": [wakes[n] for n in checks],
        f"The same, when it compresses {len(lines):,} lines": [batch],
    }


def _one_round():
    """As `_one_batch`, for a mount."""
    lines, journal, starts = board_log.short_lines(1 << 20), b"", [0]
    with tempfile.TemporaryDirectory() as folder, UnixLink() as unix:
        unix.run("import os, salz")
        file = Path(folder, "log.csv.salz.journal")
        for line in lines:
            unix.run(f"salz.mount('/data', {folder!r})\nopen('/data/log.csv', 'a').write({line})")
            unix.run("os.umount('/data')")
            if not file.exists():
                return lines[: len(starts)], journal, starts
            journal = file.read_bytes()
            starts.append(len(journal))


def _one_batch():
    """Return a batch's lines, the journal before the last of them, and its size before each."""
    lines, journal, starts = board_log.short_lines(1 << 20), b"", []
    with tempfile.TemporaryDirectory() as folder:
        for line in lines:
            with salz.open(str(Path(folder, board_log.NAME)), **OPTIONS) as log:
                now = Path(folder, _JOURNAL).read_bytes()
                if len(now) < len(journal):
                    break
                journal = now
                starts.append(len(journal))
                log.write(line)
    return lines[: len(starts)], journal, starts


def _wake(link, options, line, closing):
    return board_log.wake(link, options, tuple(map(int, line.split(b","))), closing)
