"""Finds the layout of each stretch of packed records.

A segment of samples has its own. A journal has none, nor has what sync took from one.
"""

import dataclasses
import struct

import salz

from ..decoder import header
from ..errors import TableError
from .contents import Break, Stretch


def as_stored(record: str) -> str:
    """Return a layout as a segment spells it."""
    try:
        stream = salz.compress(b"", format="samples", record=record)
    except ValueError as error:
        raise TableError(str(error)) from None
    return header.parse(stream).record or ""


def with_layouts(stretches: list[Stretch], record: str) -> list[Stretch]:
    """Return the stretches with a layout each. Each of them then begins with a record."""
    earlier, later = _nearest(stretches), _nearest(stretches[::-1])[::-1]
    found: list[Stretch] = []
    for stretch, before, after in zip(stretches, earlier, later, strict=True):
        if stretch.record:
            found.append(dataclasses.replace(stretch))
            continue
        layout = _choose(stretch, before, after, record)
        last = found[-1] if found else None
        goes_on = stretch.before < Break.STOPPED
        if goes_on and last and last.record == layout and _ends_inside_a_record(last):
            last.end = stretch.end
        else:
            found.append(dataclasses.replace(stretch, record=layout))
    return found


def _ends_inside_a_record(stretch: Stretch) -> bool:
    """A flush may come in the middle of one."""
    return (stretch.end - stretch.start) % struct.calcsize(stretch.record) != 0


def _nearest(stretches: list[Stretch]) -> list[Stretch | None]:
    """Return for each stretch the last one before it that has a layout."""
    found: list[Stretch | None] = []
    last = None
    for stretch in stretches:
        found.append(last)
        last = stretch if stretch.record else last
    return found


def _fits(stretch: Stretch, layout: str) -> bool:
    return stretch.unit % struct.calcsize(layout) == 0


def _choose(stretch: Stretch, before: Stretch | None, after: Stretch | None, record: str) -> str:
    if before and after and before.record == after.record:
        return before.record
    neighbours = [other for other in (before, after) if other]
    fitting = [other for other in neighbours if _fits(stretch, other.record)]
    fitting = [other for other in fitting if other.header == stretch.header] or fitting
    if record and (_fits(stretch, record) or len(fitting) != 1):
        return record
    if len(fitting) == 1:
        return fitting[0].record
    layouts = " or ".join(repr(other.record) for other in neighbours)
    raise TableError(
        f"bytes {stretch.start} to {stretch.end} have no layout, as they come from a journal, and "
        f"their size does not show that it is {layouts}: give it with record= (--record)"
    )
