"""Labels the x axis with the times that the log has."""

import datetime

import numpy
from matplotlib import dates, ticker
from matplotlib.axes import Axes

from .clock import Clock
from .panels import Floats
from .timeline import Timeline

_DAY = 86400  # matplotlib counts dates in days
_DAYS, _HOURS, _SECONDS = 2, 3, 5  # places in ConciseDateFormatter's lists of formats
_FAR = 1e8  # a time beyond this is likely to count from an epoch, and is too long for a tick


def positions(clock: Clock, line: Timeline) -> Floats:
    """Return where each row is on the axis."""
    if not clock.is_date:
        return line.x - _origin(line)
    return line.x if line.shifts.any() else line.x / _DAY


def set_ticks(axes: Axes, clock: Clock, line: Timeline) -> str:
    """Return the axis' label."""
    axis, label = axes.xaxis, clock.label
    if not clock.is_date:
        axis.set_major_locator(ticker.MaxNLocator(7, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(lambda x, _: _number(x))
        label += f" since {_origin(line):,} (--epoch shows dates)" if _origin(line) else ""
    elif line.shifts.any():
        axis.set_major_locator(_RunLocator(line))
        axis.set_major_formatter(lambda x, _: _date(line.time_at(x)))
    else:
        locator = dates.AutoDateLocator(minticks=3, maxticks=9)
        formatter = dates.ConciseDateFormatter(locator)
        formatter.formats[_DAYS] = formatter.zero_formats[_DAYS] = "%b %d"
        formatter.zero_formats[_HOURS] = "%b %d"
        formatter.formats[_SECONDS] = formatter.zero_formats[_SECONDS] = "%H:%M:%S.%f"
        axis.set_major_locator(locator)
        axis.set_major_formatter(formatter)
    return f"{label}, with the runs laid end to end" if line.shifts.any() else label


def _origin(line: Timeline) -> int:
    return int(line.x[0]) if line.x[0] > _FAR else 0


def _number(x: float) -> str:
    text = f"{x:,.6f}".rstrip("0").rstrip(".")
    return "0" if text == "-0" else text


def _date(seconds: float) -> str:
    moment = datetime.datetime(1970, 1, 1) + datetime.timedelta(seconds=round(seconds))
    return moment.strftime("%H:%M:%S\n%Y-%m-%d")


class _RunLocator(ticker.Locator):
    """Moves evenly spaced ticks to round times of the run that each falls in."""

    def __init__(self, line: Timeline) -> None:
        self._line = line

    def __call__(self) -> list[float]:
        assert self.axis
        left, right = self.axis.get_view_interval()
        spaced, distance = numpy.linspace(left, right, 11, retstep=True)
        step = max((each for each in (10, 60, 600, 3600, _DAY) if each < distance), default=1)
        times = [(x, self._line.time_at(x)) for x in spaced[1::2]]
        return [x - time + round(time / step) * step for x, time in times]
