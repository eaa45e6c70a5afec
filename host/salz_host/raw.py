"""Reads streams made with raw=True, which have no header and no checksum."""

import io
import sys
import zlib
from collections.abc import Iterator
from typing import IO

from .decoder.tokens import token_decoder
from .errors import ChecksumError, TruncatedError, too_large
from .reading import MAX_SIZE


def decompress_raw(
    data: bytes, format: str, window: int, lookahead: int, max_size: int | None = MAX_SIZE
) -> bytes:
    """Decode bare tokens, given the options they were made with. They carry no checksum."""
    pieces, size = [], 0
    for piece in read_raw(io.BytesIO(memoryview(data)), format, window, lookahead):
        size += len(piece)
        if max_size is not None and size > max_size:
            raise too_large(max_size)
        pieces.append(piece)
    return b"".join(pieces)


def read_raw(file: IO[bytes], format: str, window: int, lookahead: int) -> Iterator[bytes]:
    """Yield the data of a stream made with raw=True."""
    if format in ("gzip", "zlib"):
        yield from _inflate(file)
        return
    decoder = token_decoder(format, window, lookahead)
    out = bytearray()
    payload = b"\0"
    while payload:
        payload = file.read(256)
        del out[:-window]
        known = len(out)
        decoder.decode(payload, out, sys.maxsize, not payload)
        yield bytes(out[known:])


def _inflate(file: IO[bytes]) -> Iterator[bytes]:
    inflater = zlib.decompressobj(-15)
    tail = b""
    try:
        while payload := file.read(1024):
            tail = (tail + payload)[-4:]
            yield inflater.decompress(payload)
    except zlib.error as error:
        raise ChecksumError(f"the deflate stream is damaged: {error}") from None
    if inflater.unused_data:
        raise ChecksumError("more data follows the end of the deflate stream")
    if not inflater.eof and tail not in (b"", b"\x00\x00\xff\xff"):
        raise TruncatedError("the data ends inside a deflate block")
