"""The time and heap of a wake from deep sleep that logs one line."""

import tempfile
from pathlib import Path
from statistics import median

import salz

from ... import board_log
from ...markdown import table
from ..logging import readme

OPTIONS = {"journal": True, "min_free": 65536}
SAMPLES = 16
_JOURNAL = board_log.NAME + ".journal"


def time_and_heap(link):
    lines, journal, starts = _one_batch()
    board_log.remove(link)
    first, *later = [_wake(link, readme.OPTIONS, line, False) for line in lines[: SAMPLES + 1]]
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

    found = {
        "The README's logger, at its first start: open, `print`, `flush`": [first],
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


def _one_batch():
    """Return a batch's lines, the journal before the last of them, and its size before each."""
    lines, journal, starts = board_log.short_lines(1 << 20), b"", []
    with tempfile.TemporaryDirectory() as folder:
        with salz.open(str(Path(folder, board_log.NAME)), **OPTIONS) as log:
            for line in lines:
                now = Path(folder, _JOURNAL).read_bytes()
                if len(now) < len(journal):
                    break
                journal = now
                starts.append(len(journal))
                log.write(line)
                log.flush()
    return lines[: len(starts)], journal, starts


def _wake(link, options, line, closing):
    return board_log.wake(link, options, tuple(map(int, line.split(b","))), closing)
