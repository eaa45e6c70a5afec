"""Reads one gzip or zlib member for a Scan, with the board's own `deflate`."""

from builtins import len  # which a board then finds sooner

from .. import ON_BOARD, BytesIO
from ..port import Any, const

DeflateIO = __import__("deflate" if ON_BOARD else "salz.standin", None, None, [""]).DeflateIO

_MARKED = b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x04\0sH\0\0"  # begins a log's header
_ZLIB = const(2)
_GZIP = const(3)
# deflate reads a byte at a time, which only a stream in C does quickly. So the input is kept in a
# slab, with enough ahead for one more piece of data.
_SLAB = const(2560)
_AHEAD = const(1536)
_AT_ONCE = const(512)


def member(scan: Any) -> Any:
    source = scan.source
    head = source.get(scan.start, len(_MARKED))
    gzip = head[0] == 0x1F
    scan.flushed = False
    heading = []
    size = 0
    for data in _inflate(scan, gzip):
        size += len(data)
        if head == _MARKED:
            heading.append(data)
        else:
            yield data
    if gzip and source.get(scan.reached - 4, 4) != (size & 0xFFFFFFFF).to_bytes(4, "little"):
        raise ValueError("a gzip stream is damaged: its size is wrong")
    scan.good = at = scan.reached
    if head == _MARKED:
        yield (b"".join(heading),)
    yield True
    while gzip and (rest := source.get(at, 64)) == bytes(len(rest)):  # gunzip ignores padding too
        at += len(rest)
        if not rest:
            scan.reached = at
            break


def _inflate(scan: Any, gzip: bool) -> Any:
    """gzip does not say how large its window is, so it gets the largest that there is room for."""
    name = "gzip" if gzip else "zlib"
    slab = BytesIO(bytearray(_SLAB))
    slab.seek(_SLAB)
    bits = 15 * gzip
    inflater = None
    while True:
        if _SLAB - slab.tell() < _AHEAD or not inflater:
            piece = scan.source.get(scan.reached, min(_SLAB, scan.stop - scan.reached))
            slab.seek(_SLAB - len(piece))
            slab.write(piece)
            slab.seek(_SLAB - len(piece))
        before = slab.tell()
        inflater = inflater or DeflateIO(slab, _GZIP if gzip else _ZLIB, bits)
        try:
            data = inflater.read(_AT_ONCE)
        except MemoryError:
            if scan.reached > scan.start:
                raise
            if bits <= 10:
                raise ValueError("a %s header asks for more RAM than there is" % name)
            inflater = None
            bits -= 1
            continue
        except EOFError:
            scan.reached += slab.tell() - before
            raise ValueError("the data ends inside a %s stream" % name)
        except OSError:
            scan.reached += slab.tell() - before
            cause = " or needs more RAM" if 0 < bits < 15 else ""
            raise ValueError("a %s stream is damaged%s" % (name, cause))
        scan.reached += slab.tell() - before
        if not data:
            return
        yield data
