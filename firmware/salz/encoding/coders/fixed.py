"""The paper's fixed-width tokens.

LZSS is (0, symbol) or (1, pos, len), and LZ77 is (pos, len, symbol).
"""

from ...runtime.port import const, micropython, ptr8, ptr16, ptr32

_COUNT = const(4)
_NEXT = const(5)
_CURSOR = const(6)
_FILL = const(7)
_BITS = const(18)  # bits not yet in `out`
_USED = const(19)  # how many: 0 to 7
_WIDTHS = const(20)  # bits in len | bits in pos and len together << 8
_WINDOW = const(22)
_LOOKAHEAD = const(23)
_TAIL = const(27)
_RAW = const(29)
_FLUSH = const(1)
_FULL = const(252)


@micropython.viper
def encode(
    bits: int,
    used: int,
    value: int,
    window: ptr8,
    tokens: ptr16,
    model: ptr16,
    state: ptr32,
    out: ptr8,
) -> object:
    """`bits` holds `used` bits: under 8 between tokens, and never more than 31."""
    token = state[_NEXT]
    pos = state[_CURSOR]
    fill = state[_FILL]
    bits = state[_BITS]
    used = state[_USED]
    lz77 = state[_TAIL]
    base = 0
    if not state[_WIDTHS]:
        len_bits = 0
        while 1 << len_bits < state[_LOOKAHEAD]:
            len_bits += 1
        pair_bits = len_bits
        while 1 << pair_bits < state[_WINDOW] << len_bits:
            pair_bits += 1
        state[base + _WIDTHS] = len_bits | pair_bits << 8
    len_bits = state[_WIDTHS] & 255
    pair_bits = state[_WIDTHS] >> 8
    match_bits = pair_bits + 1 - lz77
    match_flag = (1 - lz77) << pair_bits
    while fill <= _FULL and token < state[_COUNT]:
        if tokens[token]:
            tokens[token] = tokens[token] - 1
            length = 1
            value = 0 if lz77 else window[pos]
            width = pair_bits if lz77 else 9
        else:
            length = tokens[token + 1]
            distance = tokens[token + 2]
            token += 3
            width = match_bits
            if length:
                value = match_flag | (distance - 1) << len_bits | (length - 1)
            elif distance:
                # A block ends on a byte boundary. Bare tokens have no frame to say where, so
                # a flush there is marked by a match of no use: pos 1, len 0.
                value = match_flag | 1 << len_bits
                if distance != _FLUSH or not state[_RAW]:
                    value = 0
                    width = 0
            else:
                continue
        pos += length
        bits = bits << width | value
        used += width
        while used > 7:
            used -= 8
            out[fill] = (bits >> used) & 255
            fill += 1
        bits &= (1 << used) - 1
        if not length:
            if used:
                out[fill] = bits << (8 - used)
                fill += 1
            bits = 0
            used = 0
        elif lz77:
            bits = bits << 8 | window[pos - 1]
            out[fill] = bits >> used
            fill += 1
            bits &= (1 << used) - 1
    state[base + _NEXT] = token
    state[base + _CURSOR] = pos
    state[base + _FILL] = fill
    state[base + _BITS] = bits
    state[base + _USED] = used
