"""Writes what a scan finds: the data to a file, and all else to the user."""

import contextlib
from collections.abc import Iterable, Iterator

from ..changes import ADVICE, Changes
from ..events import Gap, Segment
from ..logs import Found
from . import files
from .terminal import tell

_NOTES = {
    "unflushed": "it ends in bytes that were never flushed; they have no checksum and are left out",
    "unchecked": "a stream in it was never closed, so that part has no checksum",
}


class _Unreadable(Exception):
    """Nothing could be verified, so no output file should be made."""


def write(found: Iterable[Found], target: str, force: bool, inputs: tuple[str, ...] = ()) -> bool:
    """Write the data, but never over the `inputs`. Tell whether there was no gap."""
    gaps: list[Gap] = []
    size = 0
    with contextlib.suppress(_Unreadable), files.write(target, force, inputs) as out:
        for data in verified(found, gaps):
            size += out.write(data)
            if target == "-":
                out.flush()
        if gaps and not size:
            raise _Unreadable
    return not gaps


def verified(found: Iterable[Found], gaps: list[Gap]) -> Iterator[bytes]:
    """Yield the data. Tell the user of all else, and add each gap to `gaps`."""
    told = set()
    changes = Changes()
    for name, event in found:
        if isinstance(event, Gap):
            gaps.append(event)
            tell(f"salz: {name}: {event}")
        elif not isinstance(event, Segment):
            if change := changes.made_by(event):
                tell(f"salz: {name}: note: {change}; {ADVICE}")
            yield event
        elif event.health in _NOTES and (name, event.health) not in told:
            told.add((name, event.health))
            tell(f"salz: {name}: note: {_NOTES[event.health]}")
