"""Tokens as deflate blocks with the fixed Huffman codes of RFC 1951."""

from ...runtime.port import const, micropython, ptr8, ptr16, ptr32

_COUNT = const(4)
_NEXT = const(5)
_CURSOR = const(6)
_FILL = const(7)
_BITS = const(18)  # bits not yet in `out`
_USED = const(19)  # how many: 0 to 7
_IN_BLOCK = const(20)
_FLUSH = const(1)
_FULL = const(252)

# Deflate packs bits from the lowest up, but Huffman codes from their highest bit.
_MIRROR = bytes(sum((n >> bit & 1) << 7 - bit for bit in range(8)) for n in range(256))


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
    """`bits` holds `used` bits, never more than 30. `later` has the next bits to join them."""
    mirror = ptr8(_MIRROR)
    token = state[_NEXT]
    pos = state[_CURSOR]
    fill = state[_FILL]
    bits = state[_BITS]
    used = state[_USED]
    in_block = state[_IN_BLOCK]
    later = 0
    later_used = 0
    while True:
        while used >> 3:
            out[fill] = bits & 255
            fill += 1
            bits >>= 8
            used -= 8
        if later_used:
            bits |= later << used
            used += later_used
            later_used = 0
        elif fill > _FULL or token == state[_COUNT]:
            break
        elif not in_block:
            # Whether a block is the last is not known yet, so the last is an empty one.
            bits |= 2 << used
            used += 3
            in_block = 1
        elif tokens[token]:
            tokens[token] = tokens[token] - 1
            value = window[pos]
            pos += 1
            if value < 144:
                bits |= mirror[value + 48] << used
                used += 8
            else:
                bits |= (mirror[value] << 1 | 1) << used
                used += 9
        else:
            length = tokens[token + 1]
            distance = tokens[token + 2]
            token += 3
            if length:
                pos += length
                length -= 3
                extra = 0
                while length >> extra >> 3:
                    extra += 1
                value = (extra << 2) + (length >> extra) + 1  # the symbol, less 256
                if value < 24:
                    bits |= mirror[value << 1] << used
                    used += 7
                else:
                    bits |= mirror[value + 168] << used
                    used += 8
                bits |= (length & (1 << extra) - 1) << used
                used += extra
                distance -= 1
                extra = 0
                while distance >> extra >> 2:
                    extra += 1
                value = (extra << 1) + (distance >> extra)
                later = mirror[value << 3] | (distance & (1 << extra) - 1) << 5
                later_used = extra + 5
            elif distance == _FLUSH:
                # End the block, then an empty stored one: 3 bits, padding, and 00 00 FF FF.
                used = (used + 17 & 24) + 16
                later = 0xFFFF
                later_used = 16
                in_block = 0
            elif distance:
                bits |= 3 << (used + 7)
                used = used + 24 & 24
    base = 0
    state[base + _NEXT] = token
    state[base + _CURSOR] = pos
    state[base + _FILL] = fill
    state[base + _BITS] = bits
    state[base + _USED] = used
    state[base + _IN_BLOCK] = in_block
