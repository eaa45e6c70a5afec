"""Reads one gzip or zlib member with the board's own `deflate`, and yields its events."""

from builtins import len  # a board finds a module's own names sooner

from ..runtime.port import ON_BOARD, TYPE_CHECKING, BytesIO, const
from ..storage.marks import MEMBER, mark_in, size_of_mark
from .cursor import Cursor
from .events import PASSED, Heading

if TYPE_CHECKING:
    from collections.abc import Iterator

    from ..runtime.kinds import Events

_MARKED = b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x04\0sH\0\0"  # begins a log's header
_ZLIB = const(2)
_GZIP = const(3)
_MOST_BITS = const(15)  # of a window's size
_LEAST_BITS = const(10)

# deflate reads a byte at a time, which only a stream in C does quickly. So the input is kept in a
# slab, with enough ahead for one more piece of data.
_SLAB = const(2560)
_AHEAD = const(1536)
_AT_ONCE = const(512)


def events(cursor: Cursor) -> "Events":
    head = cursor.peek(len(_MARKED))
    is_gzip = head[0] == _MARKED[0]
    cursor.flushed = False
    mark = mark_in(cursor.peek(size_of_mark(True)), 0) if head == MEMBER else None
    heading = []
    size = 0
    for data in _inflate(cursor, is_gzip):
        size += len(data)
        if head == _MARKED:
            heading.append(data)
        else:
            yield data
    stated_size = cursor.source.get(cursor.reached - 4, 4)
    if is_gzip and stated_size != (size & 0xFFFFFFFF).to_bytes(4, "little"):
        raise ValueError("a gzip stream is damaged: its size is wrong")
    cursor.good = cursor.reached
    if head == _MARKED:
        yield Heading(b"".join(heading))
    elif mark:
        yield mark.place
    yield PASSED
    if is_gzip:
        _pass_padding(cursor)


def _pass_padding(cursor: Cursor) -> None:
    """Zeros may follow the last member, as gunzip allows."""
    at = cursor.reached
    while rest := cursor.source.get(at, 64):
        if any(rest):
            return
        at += len(rest)
    cursor.reached = at


def _inflate(cursor: Cursor, is_gzip: bool) -> "Iterator[bytes]":
    """gzip does not say how large its window is, so it gets the largest that there is room for."""
    if TYPE_CHECKING or not ON_BOARD:
        from ..runtime.standin import DeflateIO
    else:
        from deflate import DeflateIO  # here, as all else can be read on a build without it

    name = "gzip" if is_gzip else "zlib"
    slab = BytesIO(bytearray(_SLAB))
    bits = _MOST_BITS if is_gzip else 0
    inflater = None
    size = 0
    while True:
        if not inflater or _SLAB - slab.tell() < _AHEAD:
            _refill(slab, cursor)
        before = slab.tell()
        inflater = inflater or DeflateIO(slab, _GZIP if is_gzip else _ZLIB, bits)
        try:
            data = inflater.read(_AT_ONCE)
        except MemoryError:
            if size or bits <= _LEAST_BITS:
                raise
            inflater = None
            bits -= 1
            continue
        except EOFError:
            cursor.reached += slab.tell() - before
            raise ValueError("the data ends inside a %s stream" % name)
        except OSError:
            if 0 < bits < _MOST_BITS and size + _AT_ONCE > 1 << bits:
                raise MemoryError("a gzip stream may need up to 32768 bytes of RAM for its window")
            cursor.reached += slab.tell() - before
            raise ValueError("a %s stream is damaged" % name)
        cursor.reached += slab.tell() - before
        if not data:
            return
        size += len(data)
        yield data


def _refill(slab: BytesIO, cursor: Cursor) -> None:
    """Put the next input at the slab's end, so that deflate finds no more where there is none."""
    piece = cursor.peek(min(_SLAB, cursor.stop - cursor.reached))
    slab.seek(_SLAB - len(piece))
    slab.write(piece)
    slab.seek(_SLAB - len(piece))
