"""Makes the x axis from a clock, and finds the reboots, pauses and gaps along it."""

from dataclasses import dataclass

import numpy
import pandas

from ..tables.contents import Break, Marks
from .clock import Clock
from .panels import Floats, Rows

_UNUSUAL = 10  # times the usual step: a pause, or backwards a reboot
_LEAP = 20  # times all the rest of the log: the clock was set, and no axis can show both sides
_SPACER = 0.02  # of the log's length, in all, between runs that are laid end to end
_MOST = 40  # pauses, openings or headers. More than that are the program's habit, and no events.


@dataclass
class Timeline:
    """Each kind of event has the numbers of the rows that follow one."""

    x: Floats
    shifts: Floats  # how far each row was moved from its time, to lay the runs end to end
    gaps: Rows
    reboots: Rows
    pauses: Rows
    openings: Rows

    @property
    def breaks(self) -> Rows:
        """The rows that no line leads to."""
        return numpy.unique(numpy.concatenate([self.gaps, self.reboots, self.pauses]))

    def time_at(self, x: float) -> float:
        row = min(int(numpy.searchsorted(self.x, x)), len(self.x) - 1)
        return float(x - self.shifts[row])


def timeline_of(clock: Clock, marks: Marks) -> Timeline:
    times = pandas.Series(clock.values).ffill().bfill().to_numpy()
    steps = numpy.diff(times, prepend=times[0])
    usual = (
        float(numpy.quantile(steps[steps > 0], 0.9, method="lower")) if (steps > 0).any() else 1.0
    )
    pauses = steps > _UNUSUAL * usual
    length = max(steps[(steps > 0) & ~pauses].sum(), usual)
    # A small step back is jitter, unless it leads to where the clock began.
    back = (steps < -_UNUSUAL * usual) | (steps < 0) & (times <= times[0] + usual)
    habit = pauses.sum() > _MOST
    folded = back | (steps > _LEAP * length) & ~habit
    spacer = max(_SPACER * length / max(folded.sum(), 1), usual)
    shifts = numpy.cumsum(numpy.where(folded, spacer - steps, 0))

    def marked(*kinds: Break) -> Rows:
        return numpy.unique(numpy.array([row for row, kind in marks if kind in kinds], numpy.intp))

    def within(rows: Rows) -> Rows:
        return rows[(rows > 0) & (rows < len(times))]

    def if_few(rows: Rows) -> Rows:
        return rows if len(rows) <= _MOST else rows[:0]

    gaps = marked(Break.LOST, Break.DAMAGED)
    paused = numpy.setdiff1d(numpy.flatnonzero(pauses & ~habit), gaps)
    openings = within(marked(Break.CLOSED, Break.STOPPED))
    reboots = numpy.union1d(numpy.flatnonzero(back), if_few(within(marked(Break.REBOOT))))
    reboots = numpy.union1d(reboots, numpy.intersect1d(openings, paused))
    openings = numpy.setdiff1d(openings, numpy.union1d(reboots, gaps))
    x = numpy.maximum.accumulate(times + shifts)
    return Timeline(x, shifts, gaps, reboots, paused, if_few(openings))
