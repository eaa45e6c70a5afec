"""The bytes that begin each part of a log that has a header."""

from ..journal import crc32, entry

# A gzip member with the extra field "sH", and then the start of one stored block.
MARKED = b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x04\0sH\0\0\x01"


def heading(text: bytes, format: str) -> bytes:
    if format != "gzip":
        return b"\xfeZ\r\n\x02\x01\0\0" + entry(251, 8, text)
    sizes = (len(text) | (len(text) ^ 0xFFFF) << 16).to_bytes(4, "little")
    return MARKED + sizes + text + (crc32(text) | len(text) << 32).to_bytes(8, "little")
