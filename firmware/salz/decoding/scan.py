"""Walks through compressed input, and finds its way back in after damage."""

from builtins import isinstance, len  # a board finds a module's own names sooner

from ..runtime.port import TYPE_CHECKING, const
from ..storage.marks import Place
from .cursor import Cursor
from .events import PASSED, Heading, Verdict
from .segments import MAGIC, Segments
from .sources import find

if TYPE_CHECKING:
    from ..runtime.kinds import Event, Events, Source

_GZIP_MAGIC = b"\x1f\x8b\x08"
_HEADER_MAGIC = MAGIC + b"\2\1"
# Those of a header, a mark, and the two versions of a journal.
_PLAIN_MAGICS = _HEADER_MAGIC, MAGIC + b"\3\4", MAGIC + b"\2\0", MAGIC + b"\3\0"
_FAR = const(0x3FFFFFFF)
_OVERLAP = const(3)  # a torn checksum may have been completed by the next header
_KEPT = const(1024)  # bytes of a segment's data that are held rather than decoded twice
_PER_EVENT = const(32)  # bytes more, to hold one


def magics(source: "Source") -> "tuple[bytes, ...]":
    """Return what a segment may begin with. zlib's is weak, so it counts only in a zlib file."""
    if source.floor:
        return MAGIC, _GZIP_MAGIC
    head = source.get(0, 11)
    first = 0
    if head.startswith(_HEADER_MAGIC) and len(head) == 11:
        first = 14 + head[8] if head[8] < 240 else 16 + int.from_bytes(head[9:], "little")
    head = source.get(first, 2)
    return (MAGIC, _GZIP_MAGIC, head) if _is_zlib(head) else (MAGIC, _GZIP_MAGIC)


def _is_zlib(head: bytes) -> bool:
    word = int.from_bytes(head[:2], "big")
    return word & 0x8F20 == 0x800 and word % 31 == 0


def count_records(source: "Source") -> int:
    """Return the bytes of records that pass their checksums."""
    count = unchecked = 0
    for event in Scan(False).events(source):
        if isinstance(event, (bytes, memoryview)):
            unchecked += len(event)
        else:
            count += unchecked if event is PASSED else 0
            unchecked = 0
    return count


class Scan:
    """If it is `checked`, it yields data only once that has passed its checksum."""

    def __init__(self, checked: bool) -> None:
        self._checked = checked
        self._segments = Segments()
        self.start = 0  # of the segment that the last event came from

    def events(self, source: "Source", at: int = 0, moved: int = 0) -> "Events":
        """In a journal, leave out the first `moved` bytes of records."""
        flushed = False
        in_gap = is_mark = False
        frontier = 0  # the furthest that a failed segment was read
        known: tuple[bytes, ...] = ()
        while at >= 0 and source.get(at, 1):
            # A try that begins inside a failed one stops at the next header, to stay linear.
            stop = find(source, known, at + 1, frontier)
            cursor = Cursor(source, at, stop if stop >= 0 else _FAR, flushed)
            self.start = at
            try:
                for event in self._segment(cursor, moved):
                    if event is PASSED and not is_mark:
                        in_gap = False
                    is_mark = isinstance(event, Place)
                    yield event
                at, flushed = cursor.reached, cursor.flushed
            except ValueError as gap:
                if not (in_gap and self._checked):
                    yield gap
                in_gap, flushed = True, False
                frontier = max(frontier, cursor.reached)
                known = known or magics(source)
                at = find(source, known, max(cursor.good - _OVERLAP, at + 1, source.floor), _FAR)

    def _segment(self, cursor: Cursor, moved: int) -> "Events":
        if cursor.peek(6) in _PLAIN_MAGICS:
            from .plain import events as plain_events

            return plain_events(cursor, moved)
        return self._check_first(cursor) if self._checked else self._decode(cursor)

    def _decode(self, cursor: Cursor) -> "Events":
        head = cursor.peek(4)
        if MAGIC.startswith(head):
            return self._segments.events(cursor)
        if _GZIP_MAGIC.startswith(head[:3]) or _is_zlib(head):
            from .members import events as member_events

            return member_events(cursor)
        if cursor.start:
            raise ValueError("no header stands where a segment should begin")
        raise ValueError("not a salz, gzip or zlib stream, or its beginning is lost")

    def _check_first(self, cursor: Cursor) -> "Events":
        """Decode the segment to see how many blocks are sound, and then again to give those."""
        kept: list[Event] = []
        size = blocks = sound = 0  # `sound` counts the events in `kept` that have passed
        gap = None
        try:
            for event in self._decode(cursor):
                if event is PASSED:
                    blocks, sound = blocks + 1, len(kept)
                elif isinstance(event, (Heading, Place)):
                    kept.append(event)
                elif not isinstance(event, (Verdict, ValueError)):
                    size += len(event) + _PER_EVENT
                    if size <= _KEPT:
                        kept.append(bytes(event))
        except ValueError as error:
            gap = error
        if blocks and size <= _KEPT:
            yield from kept[:sound]
            yield PASSED
        elif blocks:
            kept.clear()
            for event in self._decode(Cursor(cursor.source, cursor.start, cursor.stop, False)):
                yield event
                if event is PASSED:
                    blocks -= 1
                    if not blocks:
                        break
        if gap:
            raise gap
