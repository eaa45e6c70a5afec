"""Reads a plain segment, which is a journal, a log's header or a mark, and yields its events."""

from ..runtime.port import TYPE_CHECKING, const
from ..storage import entries
from ..storage.marks import place_in
from .cursor import Cursor
from .events import PASSED, Heading, damaged

if TYPE_CHECKING:
    from ..runtime.kinds import Events

_KIND_AT = const(5)  # its offset in a segment's header


def events(cursor: Cursor, moved: int) -> "Events":
    """Give data only once it has passed, and leave out the first `moved` bytes of records."""
    is_journal = cursor.take(entries.FIRST_ENTRY)[_KIND_AT] == entries.JOURNAL_START[_KIND_AT]
    cursor.flushed = False
    run = count = 0
    while not is_journal or cursor.peek(1) not in (b"", entries.JOURNAL_START[:1]):
        kind, body = _entry(cursor)
        if kind == entries.STAMPED:
            body, stamp = body[: -entries.STAMP], body[-entries.STAMP :]
            if stamp != entries.stamp(run, count + len(body)):
                raise damaged("it is another log's")
        cursor.good = cursor.reached
        if kind == entries.HEADING:
            yield Heading(body)
        elif kind == entries.PLACE and is_journal:
            run = place_in(body).run
        elif kind == entries.PLACE:
            yield place_in(body)
        elif kind != entries.SEAL:
            count += len(body)
            if count > moved:
                yield body[moved - count :]
        yield PASSED
        if not is_journal:
            break
    cursor.good = cursor.reached


def _entry(cursor: Cursor) -> "tuple[int, bytes]":
    at = cursor.reached
    extent = entries.extent(cursor.source, at)
    if not extent:
        cursor.take(3 if cursor.peek(1) == entries.LONG else 1)
        raise damaged("it has an entry of no known kind")
    start, end = extent
    head = cursor.take(start - at)
    try:
        body = cursor.take(end - start)
    except MemoryError:
        if entries.kind_after(cursor.source, end):
            raise
        raise damaged("an entry's size is wrong")
    trailer = cursor.take(entries.TRAILER)
    if not entries.is_sound(at - cursor.start, head, body, trailer):
        raise damaged("its checksum is wrong")
    return trailer[-1], body
