"""Looks for the marks in a part, from its end back."""

from ..runtime.port import TYPE_CHECKING, const
from .file import File
from .marks import (
    MEMBER,
    SEGMENT,
    TALLY_SIZE,
    Mark,
    counted_by,
    is_tally,
    mark_in,
    size_of_mark,
)

if TYPE_CHECKING:
    from collections.abc import Iterator

_LONGEST_MARK = const(56)
_LAST_MARK = const(16384)  # a batch's last mark begins within so many bytes of its part's end
_LOOK_BACK = const(1024)


def marks_back(part: File, floor: int = 0) -> "Iterator[tuple[int, Mark]]":
    """Yield each sound mark that begins from `floor` on, with its offset. The last comes first."""
    end = part.end
    step = _LONGEST_MARK  # most parts end with one
    while end > floor:
        start = max(end - step, floor)
        piece = part.get(start, end - start + _LONGEST_MARK)
        at = end - start
        while (at := _last_before(piece, at)) >= 0:
            if mark := mark_in(piece[at : at + _LONGEST_MARK], start + at):
                yield start + at, mark
        end, step = start, _LOOK_BACK


def last_mark(part: File) -> "Mark | None":
    """Return the mark after a batch's last block, even if a torn block follows it."""
    for _, mark in marks_back(part, max(part.end - _LAST_MARK, 0)):
        return mark
    return None


def end_of(part: File) -> "Mark | None":
    """Return where a part ends. None says that its last bytes are not marked, or are damaged."""
    tail = part.get(max(part.end - _LONGEST_MARK, 0), _LONGEST_MARK)
    for as_member in False, True:
        size = size_of_mark(as_member)
        if mark := mark_in(tail[-size:], part.end - size):
            return mark if mark.start >= 0 else None
    if is_tally(tail[-TALLY_SIZE:]):
        for at, mark in marks_back(part):
            is_counted = mark.start >= 0 and _has_a_segment_after(part, at)
            return mark.after(counted_by(tail[-TALLY_SIZE:], mark)) if is_counted else None
    return None


def _has_a_segment_after(part: File, at: int) -> bool:
    """Only salz's own segments have tallies, but a gzip or zlib stream may end as one does."""
    after = at + size_of_mark(False)
    return part.get(at, 1) == part.get(after, 1) == SEGMENT[:1]


def _last_before(piece: bytes, end: int) -> int:
    return max(piece.rfind(start, 0, end + len(start) - 1) for start in (SEGMENT, MEMBER))
