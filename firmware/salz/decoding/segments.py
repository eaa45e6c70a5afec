"""Reads salz's own segments, and yields their events. docs/format.md is the specification."""

from builtins import len  # a board finds a module's own names sooner

from ..runtime.port import TYPE_CHECKING, const, crc32
from ..runtime.stack import TO_IMPORT_A_KERNEL, check_stack
from ..storage.marks import TALLY_SIZE, is_tally
from .cursor import Cursor
from .events import PASSED, UNFLUSHED, damaged
from .sources import find

if TYPE_CHECKING:
    from ..runtime.kinds import Events
    from .decoder import Decoder

MAGIC = b"\xfeZ\r\n"
_MOST_DATA = const(1 << 20)

# A chunk begins with one of these, or else with its size if it is the last of a flushed block.
_FULL_CHUNK = const(251)
_CLOSING = const(252)
_CONTINUED = const(253)
_TALLY = b"\xff"
_FULL_PAYLOAD = const(250)
_CHECKSUM = const(4)


class Segments:
    """Reads compressed segments. It keeps the last one's Decoder, for the next that is like it."""

    def __init__(self) -> None:
        self._head = b""
        self._decoder: Decoder | None = None

    def events(self, cursor: Cursor) -> "Events":
        head = cursor.take(8)
        if head[4:6] in (b"\2\3", b"\4\3"):  # samples, whose layout follows
            head += cursor.take(head[7])
        decoder = self._decoder_for(head)
        decoder.begin()
        check = crc32(head)
        size = 0
        while cursor.reached > cursor.good or cursor.peek(1) not in (b"", MAGIC[:1]):
            if cursor.flushed and _ends_unflushed(cursor, len(head)):
                yield UNFLUSHED
                return
            kind, payload, checksum = _chunk(cursor)
            for data in decoder.decode(payload, kind != _FULL_CHUNK):
                size += len(data)
                if size > _MOST_DATA:
                    raise damaged("a segment is too long")
                check = crc32(data, check)
                yield data
            if kind == _FULL_CHUNK:
                continue
            if check != int.from_bytes(checksum, "little"):
                raise damaged("its checksum is wrong")
            cursor.good = cursor.reached
            yield PASSED
            if cursor.peek(1) == _TALLY and is_tally(cursor.peek(TALLY_SIZE)):
                cursor.good = cursor.reached = cursor.reached + TALLY_SIZE
            if kind != _CONTINUED:
                cursor.flushed = kind != _CLOSING
            if kind in (_CLOSING, _CONTINUED):
                return
        cursor.flushed = False

    def _decoder_for(self, head: bytes) -> "Decoder":
        if head != self._head or not self._decoder:
            check_stack(TO_IMPORT_A_KERNEL)
            from .decoder import for_header

            self._decoder = None  # so that its memory is free for the next
            self._decoder = for_header(head)
            self._head = head
        return self._decoder


def _ends_unflushed(cursor: Cursor, head: int) -> bool:
    """Tell whether the input ends between two chunks, and no segment is hidden in them."""
    if cursor.peek(1) or cursor.reached <= cursor.start + head:
        return False
    source = cursor.source
    return find(source, (MAGIC,), max(cursor.good + 1, source.floor), cursor.reached) < 0


def _chunk(cursor: Cursor) -> "tuple[int, bytes, bytes]":
    """Return the next chunk's kind and payload, and the block's checksum if it is the last."""
    kind = (cursor.peek(1) or cursor.take(1))[0]
    cursor.reached += 1
    if kind == _FULL_CHUNK:
        return kind, cursor.take(_FULL_PAYLOAD), b""
    size = (cursor.take(1)[0] if kind in (_CLOSING, _CONTINUED) else kind) - 1
    if not 0 <= size < _FULL_PAYLOAD:
        raise damaged("it has a chunk of no known kind")
    chunk = cursor.take(size + _CHECKSUM)
    return kind, chunk[:size], chunk[size:]
