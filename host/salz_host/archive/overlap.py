"""Finds the records that an archive took from a journal, when they turn up again in a part."""

import itertools
from collections.abc import Iterable

_PROBE = 64  # bytes that place records which begin in the middle of a journal's entry


def overlap(entries: list[bytes], news: Iterable[bytes | None]) -> list[tuple[int, int]]:
    """Find a journal's `entries` at the start of `news`, in which None marks a loss.

    Returns how many of their bytes were lost, and how many then follow, for each run that is
    found. A run counts only if it goes on to the entries' end, or to the next loss.
    """
    wanted = b"".join(entries)
    if not wanted:
        return []
    runs = [bytearray()]
    size = 0
    for data in news:
        if data is None:
            runs.append(bytearray())
            continue
        runs[-1] += data
        size += len(data)
        if size >= len(wanted):
            break
    bounds = list(itertools.accumulate(map(len, entries), initial=0))
    found = []
    at = 0
    for index, run in enumerate(runs):
        if not run:
            continue
        inside = wanted.find(run[:_PROBE], at) if len(run) >= _PROBE else -1
        for start in sorted({*bounds, inside}) if index else [0]:
            count = min(len(run), len(wanted) - start)
            ends = index + 1 < len(runs) or start + count == len(wanted)
            if start >= at and count and ends and wanted.startswith(run[:count], start):
                found.append((start - at, count))
                at = start + count
                break
        else:
            break
    return found
