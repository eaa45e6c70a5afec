"""Decides whether the board's log is the one that the last visit saw, and what lies between.

An anchor is a part that the archive knows, and that is still on the board.
"""

from dataclasses import dataclass

from ..logs import holes
from .likeness import Likeness
from .visit import Visit

_REMEMBERED = 64  # parts before the board's oldest, in case they come back


@dataclass
class Joint:
    """How the board's log joins on to the archive."""

    after_a_loss: bool  # records may be missing before the first that are new
    note: str  # on a break, unless the last journal's records turn up and bridge it


def join(visit: Visit) -> Joint:
    """Drop from the state what no longer holds for the board's log."""
    last = visit.state.frontier
    anchored, same = _find_anchor(visit)
    if same:
        _forget_what_is_gone(visit)
    else:
        visit.update(known={}, places={}, unclosed=b"")
    first = 1 if 0 in visit.log.survey.texts else 0  # the part that a new log begins with
    rotated = bool(visit.state.parts and visit.parts) and not anchored
    rotated = rotated and visit.parts[0] > (last or first)
    after_a_loss = rotated or visit.state.frontier in visit.state.places
    return Joint(after_a_loss, _note(visit, rotated, last))


def _find_anchor(visit: Visit) -> tuple[bool, bool]:
    """Tell whether there is an anchor, and whether the log counts as the same."""
    last = visit.state.frontier
    # With no part to judge by, it is taken for the same if it has gone further.
    same = last is not None and visit.newest > last
    for number in sorted((n for n in visit.state.known if visit.log.sizes.get(n)), reverse=True):
        likeness = visit.likeness(number)
        if likeness in (Likeness.SAME, Likeness.CHANGED):
            return True, True
        if likeness is Likeness.OTHER:
            return False, False
        same = same and likeness is Likeness.BLANK
    return False, same


def _forget_what_is_gone(visit: Visit) -> None:
    """The board writes on at the end of its newest part, whatever that has lost."""
    before = visit.state
    newest = before.known.get(visit.newest)
    is_whole = newest and newest.size <= visit.log.sizes[visit.newest]
    kept = range(visit.parts[0] - _REMEMBERED, visit.newest + 1 if is_whole else visit.newest)
    visit.update(
        known={n: part for n, part in before.known.items() if n in kept},
        places={n: place for n, place in before.places.items() if n < visit.newest},
    )
    if visit.state.frontier != before.frontier or visit.newest in before.places:
        visit.update(unclosed=b"")


def _note(visit: Visit, rotated: bool, last: int | None) -> str:
    if rotated and last is not None and last + 1 in visit.log.sizes:
        return "rotation may have dropped records since the last visit"
    if rotated:
        return "rotation has dropped records since the last visit"
    whole = not any(holes(visit.log.path, visit.log.sizes))  # or a gap may have taken the journal's
    if visit.state.frontier is None and (last is not None or visit.state.ahead and whole):
        return "the log was begun again since the last visit, or this is another board"
    return ""
