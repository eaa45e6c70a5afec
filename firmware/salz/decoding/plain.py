"""Reads a plain segment, which is a journal or a log's header, and yields its events."""

from ..runtime.port import TYPE_CHECKING
from ..storage import entries
from .cursor import Cursor
from .events import PASSED, Heading, damaged

if TYPE_CHECKING:
    from ..runtime.kinds import Events


def events(cursor: Cursor, moved: int) -> "Events":
    """Give data only once it has passed, and leave out the records up to the offset `moved`."""
    is_journal = cursor.take(entries.FIRST_ENTRY).startswith(entries.JOURNAL_START)
    cursor.flushed = False
    while not is_journal or cursor.peek(1) not in (b"", entries.JOURNAL_START[:1]):
        kind, body = _entry(cursor)
        cursor.good = cursor.reached
        if kind == entries.HEADING:
            yield Heading(body)
        elif kind == entries.RECORDS and cursor.reached > moved:
            yield body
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
