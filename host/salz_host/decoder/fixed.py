"""Decodes the paper's fixed-width tokens, LZSS and LZ77."""

from ..errors import damaged
from .matches import copy_match


class FixedDecoder:
    """A TokenDecoder. It keeps the bits left over between calls."""

    def __init__(self, lz77: bool, window: int, lookahead: int) -> None:
        self._lz77 = lz77
        self._window = window
        self._len_bits = (lookahead - 1).bit_length()
        self._pair_bits = (window - 1).bit_length() + self._len_bits
        self._bits = 0
        self._used = 0

    def decode(self, payload: bytes, out: bytearray, limit: int, last: bool) -> None:
        lz77, window = self._lz77, self._window
        len_bits, pair_bits = self._len_bits, self._pair_bits
        len_mask, pair_mask = (1 << len_bits) - 1, (1 << pair_bits) - 1
        bits, used = self._bits, self._used
        append = out.append
        for at in range(0, len(payload), 16):
            piece = payload[at : at + 16]
            bits = (bits & (1 << used) - 1) << 8 * len(piece) | int.from_bytes(piece, "big")
            used += 8 * len(piece)
            while used > 8:
                if lz77:
                    if used < pair_bits:
                        break
                    pair = bits >> used - pair_bits & pair_mask
                    length = pair & len_mask
                    width = pair_bits + 8 if length or not pair else pair_bits
                    if used < width:
                        break
                    used -= width
                    if not pair:
                        append(bits >> used & 255)
                        continue
                else:
                    symbol = bits >> used - 9 & 511
                    if symbol < 256:
                        used -= 9
                        append(symbol)
                        continue
                    if used <= pair_bits:
                        break
                    used -= pair_bits + 1
                    pair = bits >> used & pair_mask
                    length = pair & len_mask
                    if length:
                        length += 1
                distance = (pair >> len_bits) + 1
                if not length:
                    if distance != 2:
                        raise damaged("a match has no length")
                    used &= ~7
                    continue
                if distance > len(out) or distance > window:
                    raise damaged("a match starts before the window")
                copy_match(out, distance, length)
                if lz77:
                    append(bits >> used & 255)
            if len(out) > limit:
                raise damaged("a segment is too long")
        bits &= (1 << used) - 1
        if last:
            if used > 7 or bits:
                raise damaged("it ends inside a token")
            used = 0
        self._bits, self._used = bits, used
