"""Reads one of salz's own segments for a Scan, which describes what is yielded.

docs/format.md is the specification.
"""

from builtins import len, min  # which a board then finds sooner

from .. import ON_BOARD, load
from ..port import Any, const
from .sources import find

crc32 = __import__("ubinascii" if ON_BOARD else "binascii").crc32

MAGIC = b"\xfeZ\r\n"
_MOST_DATA = const(1 << 20)
_MOST_BLOCK = const(4 << 20)
_FULL_CHUNK = const(251)
_CONTINUED = const(253)
_HEADING = const(251)
_RECORDS = const(253)
_LONG = const(240)


def _damaged(sign: str) -> ValueError:
    return ValueError("a block is damaged: " + sign)


def _take(scan: Any, count: int) -> bytes:
    if scan.reached + count > min(scan.stop, scan.good + _MOST_BLOCK):
        raise _damaged("it has no end")
    data = scan.source.get(scan.reached, count)
    scan.reached += len(data)
    if len(data) < count:
        raise ValueError("the data ends in the middle of a block")
    return data


def _settings(head: bytes) -> Any:
    """Return what a Decoder needs to know."""
    version, kind, sizes = head[4], head[5], head[6] | head[7] << 8
    window = (sizes & 511) + 1 << 6
    if version == 1 and kind & 3 < 3 and kind < 64 and sizes >> 9 < 6:
        return ("lzss", "lz77", "dense")[kind & 3], window, 8 << (sizes >> 9)
    if version == 2 and kind == 2 and 0 < sizes < 512:
        return "fields", window
    if version == 2 and kind == 3 and head[6]:
        layouts = load("layouts")
        try:
            record = head[8:].decode()
            if layouts.spelled(record) == record:
                layout = layouts.Layout(record)
                return "samples", layout.size * head[6], 0, layout
        except ValueError:
            pass
    raise ValueError("a header is damaged, or needs a newer salz")


def compressed(scan: Any) -> Any:
    source = scan.source
    head = _take(scan, 8)
    if head[4:6] == b"\2\3":
        head += _take(scan, head[7])
    if head != scan.head:
        scan.head = scan.decoder = None  # so that its memory is free for the next
        scan.decoder = load("decoder").Decoder(*_settings(head))
        scan.head = head
    decoder = scan.decoder
    decoder.begin()
    check = crc32(head)
    size = 0
    while True:
        # Chunks that are full, and then the last, which may have the segment's end before it.
        last = False
        while not last:
            kind = source.get(scan.reached, 1)
            if scan.reached == scan.good and kind in (b"", MAGIC[:1]):
                scan.flushed = False
                return
            if not kind and scan.flushed and scan.reached > scan.start + len(head):
                if find(source, (MAGIC,), max(scan.good + 1, source.floor), scan.reached) < 0:
                    yield False
                    return
            ending = count = (kind or _take(scan, 1))[0]
            scan.reached += 1
            last = count != _FULL_CHUNK
            if _FULL_CHUNK < count <= _CONTINUED:
                count = _take(scan, 1)[0]
            if last and not 0 < count < _FULL_CHUNK:
                raise _damaged("it has a chunk of no known kind")
            chunk = _take(scan, count + 3 if last else 250)
            for data in decoder.decode(chunk[: count - 1], last):
                size += len(data)
                if size > _MOST_DATA:
                    raise _damaged("a segment is too long")
                check = crc32(data, check)
                yield data
        if check != int.from_bytes(chunk[-4:], "little"):
            raise _damaged("its checksum is wrong")
        scan.good = scan.reached
        yield True
        scan.flushed = ending < _FULL_CHUNK or scan.flushed and ending == _CONTINUED
        if ending > _FULL_CHUNK:
            return


def plain(scan: Any) -> Any:
    """Its data is yielded only once it has passed."""
    is_journal = not _take(scan, 8)[5]
    scan.flushed = False
    while not is_journal or scan.source.get(scan.reached, 1) not in (b"", MAGIC[:1]):
        offset = scan.reached - scan.start
        head = _take(scan, 1)
        size = head[0]
        if size == _LONG:
            head += _take(scan, 2)
            size = head[1] | head[2] << 8
        if not 0 < head[0] <= _LONG or head[0] == _LONG > size:
            raise _damaged("it has an entry of no known kind")
        try:
            body = _take(scan, size)
        except MemoryError:
            raise ValueError("an entry asks for %d bytes of RAM: too many" % size)
        end = _take(scan, 5)
        kind = end[4]
        check = crc32(body, crc32(head, (offset & 0x3FFFFF) << 8 | kind))
        if not _HEADING <= kind <= _RECORDS or check != int.from_bytes(end[:4], "little"):
            raise _damaged("its checksum is wrong")
        scan.good = scan.reached
        if kind == _HEADING:
            yield (body,)
        elif kind == _RECORDS and scan.reached > scan.moved:
            yield body
        yield True
        if not is_journal:
            break
    scan.good = scan.reached
