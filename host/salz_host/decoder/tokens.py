"""Chooses the decoder for a token format."""

from typing import Protocol

from .dense import DenseDecoder
from .fields import FieldsDecoder
from .fixed import FixedDecoder
from .header import Header
from .samples import SamplesDecoder


class TokenDecoder(Protocol):
    def decode(self, payload: bytes, out: bytearray, limit: int, last: bool) -> None:
        """Append to `out`, whose tail is the history. `last` says that a block ends here.

        Raises ChecksumError if the tokens are impossible or take `out` past `limit` bytes.
        """


def segment_decoder(header: Header) -> TokenDecoder:
    assert header.window
    if header.format == "fields":
        return FieldsDecoder(header.window)
    if header.record:
        assert header.version
        return SamplesDecoder(header.record, header.window, header.version)
    assert header.lookahead
    return token_decoder(header.format, header.window, header.lookahead)


def token_decoder(format: str, window: int, lookahead: int) -> TokenDecoder:
    if format == "dense":
        return DenseDecoder(window)
    if format not in ("lzss", "lz77"):
        raise ValueError(f"{format!r} is not a token format")
    return FixedDecoder(format == "lz77", window, lookahead)
