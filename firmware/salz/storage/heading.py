"""How a part begins: with the log's header if it has one, and then streams of one family."""

from ..runtime.port import crc32
from .entries import HEADING, entry, extent
from .file import File
from .marks import SEGMENT, size_of_mark

# A gzip member with the extra field "sH", and then the start of one stored block.
_MARKED = b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x04\0sH\0\0\x01"
_SEGMENT = b"\xfeZ\r\n\x02\x01\0\0"


def heading(text: bytes, format: str) -> bytes:
    if format != "gzip":
        return _SEGMENT + entry(HEADING, len(_SEGMENT), text)
    size = len(text)
    block = size.to_bytes(2, "little") + (size ^ 0xFFFF).to_bytes(2, "little") + text
    return _MARKED + block + crc32(text).to_bytes(4, "little") + size.to_bytes(4, "little")


def suits(part: File, heading: bytes, members: bool) -> bool:
    """Tell whether a part can take more under this heading, as gzip or zlib `members` or not.

    A member after a salz segment that was never closed would pass for a damaged block of that.
    """
    if not part.end:
        return True
    if part.get(0, len(heading)) != heading:
        return False
    at = header_in(part)[1]
    if part.get(at, len(SEGMENT)) == SEGMENT:
        at += size_of_mark(False)
    first = part.get(at, 1)
    if not first:  # a header alone, which is a gzip member or else a segment
        return members or part.get(0, 1) == _SEGMENT[:1]
    return members == (first[0] != _SEGMENT[0])


def header_in(part: File) -> "tuple[bytes, int]":
    """Return the header that a part begins with, and where that ends; or else nothing, and 0."""
    head = part.get(0, len(_MARKED) + 2)
    text, format = b"", "gzip" if head.startswith(_MARKED) else ""
    if format:
        text = part.get(len(_MARKED) + 4, int.from_bytes(head[len(_MARKED) :], "little"))
    elif head.startswith(_SEGMENT) and (body := extent(part, len(_SEGMENT))):
        text = part.get(body[0], body[1] - body[0])
    whole = heading(text, format)
    return (text, len(whole)) if text and part.get(0, len(whole)) == whole else (b"", 0)
