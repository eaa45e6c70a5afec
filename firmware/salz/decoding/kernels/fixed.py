"""Decodes lzss and lz77. docs/format.md specifies them, and decoder.py describes `work`."""

from ...runtime.port import const, micropython, ptr8, ptr32

CELLS = FRESH = OVERSHOOT = 0
MARGIN = 8

_POS = const(0)
_READ = const(1)
_STOP = const(2)
_OLDEST = const(3)
_GOT = const(10)
_ENOUGH = const(11)
_FAULT = const(15)
_REACH = const(17)
_CODE = const(18)  # the bits of the byte at _READ that are used
_LOOKAHEAD = const(23)
_TAIL = const(27)

_TOO_FAR = const(2)
_NO_LENGTH = const(3)


@micropython.viper
def decode(window: ptr8, work: ptr32) -> int:
    """All before `pos` is decoded, from the input's bits before `place`."""
    data = ptr8(work)
    pos = work[_POS]
    place = (work[_READ] << 3) + work[_CODE]
    lz77 = work[_TAIL]
    length_bits = pair_bits = base = over = 0
    while work[_LOOKAHEAD] - 1 >> length_bits:
        length_bits += 1
    while work[_REACH] - 1 >> pair_bits:
        pair_bits += 1
    pair_bits += length_bits
    while pos < work[_STOP] and place >> 3 <= work[_ENOUGH]:
        # Look at the next 24 bits. Too few for a token must be padding.
        at = place >> 3
        ahead = (data[at] & 255 >> (place & 7)) << 16 | data[at + 1] << 8 | data[at + 2]
        ahead = ahead << (place & 7) | data[at + 3] >> 8 - (place & 7)
        left = (work[_GOT] << 3) - place
        if left < 8 and not ahead:
            place += left
            over = 1
            break
        if not lz77 and not ahead >> 23:
            window[pos] = ahead >> 15
            pos += 1
            place += 9
        else:
            width = pair_bits + 1 - lz77
            pair = ahead >> 24 - width & (1 << pair_bits) - 1
            place += width
            length = pair & work[_LOOKAHEAD] - 1
            source = pos - (pair >> length_bits) - 1
            if not length and (pair or not lz77):  # the mark of a flush in a raw stream
                if source != pos - 2:
                    work[base + _FAULT] = _NO_LENGTH
                    break
                place = place + 7 & -8
            else:
                if length and (source < work[_OLDEST] or source < pos - work[_REACH]):
                    work[base + _FAULT] = _TOO_FAR
                    break
                end = pos + length + 1 - lz77
                while end - pos:
                    window[pos] = window[source]
                    pos += 1
                    source += 1
                if lz77:
                    at = place >> 3
                    window[pos] = (data[at] << 8 | data[at + 1]) >> 8 - (place & 7) & 255
                    pos += 1
                    place += 8
        if place > work[_GOT] << 3:
            break
    work[base + _POS] = pos
    work[base + _READ] = place >> 3 if place <= work[_GOT] << 3 else work[_GOT] + 3
    work[base + _CODE] = place & 7
    return over
