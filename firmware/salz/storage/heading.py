"""The bytes that begin each part of a log that has a header."""

from ..runtime.port import crc32
from .entries import HEADING, entry

# A gzip member with the extra field "sH", and then the start of one stored block.
_MARKED = b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x04\0sH\0\0\x01"
_SEGMENT = b"\xfeZ\r\n\x02\x01\0\0"


def heading(text: bytes, format: str) -> bytes:
    if format != "gzip":
        return _SEGMENT + entry(HEADING, len(_SEGMENT), text)
    size = len(text)
    block = size.to_bytes(2, "little") + (size ^ 0xFFFF).to_bytes(2, "little") + text
    return _MARKED + block + crc32(text).to_bytes(4, "little") + size.to_bytes(4, "little")
