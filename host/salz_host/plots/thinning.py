"""Cuts a series down to the points that a screen can show, and keeps every spike."""

import numpy

from .panels import Floats, Rows

_SLICES = 2000  # of the axis: more than a panel has pixels


def thinned(x: Floats, y: Floats, breaks: Rows, left: float, right: float) -> tuple[Floats, Floats]:
    """Return the points that draw a series between two limits. `x` never goes back.

    Each slice of the axis keeps its lowest and its highest value. A NaN ends the line before each
    of the points that `breaks` has.
    """
    first = max(int(numpy.searchsorted(x, left)) - 1, 0)
    end = int(numpy.searchsorted(x, right, "right")) + 1
    x, y = x[first:end], y[first:end]
    breaks = breaks[(breaks > first) & (breaks < first + len(x))] - first
    if len(x) > 2 * _SLICES:
        edges = numpy.searchsorted(x, numpy.linspace(left, right, _SLICES))
        starts = numpy.unique(numpy.concatenate([[0], edges[edges < len(x)], breaks]))
        ends = numpy.append(starts[1:], len(x)) - 1
        low, high = numpy.minimum.reduceat(y, starts), numpy.maximum.reduceat(y, starts)
        # A slice is entered at its first value and left at its last, so that slopes stay slopes.
        y = numpy.column_stack([y[starts], low, high, y[ends]]).ravel()
        x = numpy.column_stack([x[starts], x[starts], x[ends], x[ends]]).ravel()
        breaks = 4 * numpy.searchsorted(starts, breaks)
    return numpy.insert(x, breaks, x[breaks]), numpy.insert(y, breaks, numpy.nan)
