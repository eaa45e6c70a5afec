"""The time of a `flush` of one line, with `min_free`."""

from statistics import median

from support import load

from ... import board_log
from ...markdown import table
from .kept_open import OPTIONS

COUNT = 400
WAYS = {"The options above": OPTIONS, "With `journal=True`": OPTIONS | {"journal": True}}


def times(link):
    rows = []
    for name, options in WAYS.items():
        link.reset()
        board_log.remove(link)
        load(link, "readings")
        taken = link.call("time_flushes", board_log.NAME, options, COUNT)
        assert board_log.records(link).count(b"\n") == COUNT + 1
        spread = (median(taken), sum(taken) / COUNT, max(taken))
        rows.append([name, *(f"{each / 1000:.1f}" for each in spread)])
    board_log.remove(link)
    return table(["`flush` of one line", "Median ms", "Mean ms", "Most ms"], rows)
