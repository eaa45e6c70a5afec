"""How a part begins: with the log's header if it has one, and then streams of one family."""

from ..runtime.port import crc32
from .entries import HEADING, TRAILER, entry, extent
from .file import File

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
    body = extent(part, len(_SEGMENT)) if part.get(0, len(_SEGMENT)) == _SEGMENT else None
    first = part.get(body[1] + TRAILER if body else 0, 1)
    return not first or members == (first[0] != _SEGMENT[0])
