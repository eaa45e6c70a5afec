"""Tokens through an adaptive binary range coder. docs/format.md is the specification."""

from ..port import const, micropython, ptr8, ptr16, ptr32

_COUNT = const(4)
_NEXT = const(5)
_CURSOR = const(6)
_FILL = const(7)
_LOW = const(18)
_SPAN = const(19)
_KIND = const(20)  # of the last token, times 32
_FULL = const(252)

# Where each group of trees starts in the model. The latest four distances come first.
_OLDER = const(4)
_KINDS = const(8)
_HIGHS = const(136)
_LOWS = const(200)
_STEPS = const(456)
_LENGTHS = const(472)
_DISTANCES = const(536)
_DISTANCE_BITS = const(552)
_LENGTH_BITS = const(552)  # the trees for 1 to 7 bits follow
_MODEL = const(680)

# A field that waits its turn is code << 14 | tree << 4 | width, its code being a 1 bit and then
# `width` bits. These are the fields of 2, 3 and 4 bits, to which bits and tree are added.
_TWO = const(4 << 14 | 2)
_THREE = const(8 << 14 | 3)
_FOUR = const(16 << 14 | 4)
_RATE = const(5)
_FRESH = const(0xFFFFFF)


@micropython.viper
def encode(
    span: int,
    width: int,
    chance: int,
    window: ptr8,
    tokens: ptr16,
    model: ptr16,
    state: ptr32,
    out: ptr8,
):
    """Between decisions, `span` is from 2^16 to 2^24 and `low` is below 2^25.

    A carry out of `low` runs back through `out`, and must not reach a chunk that has been sent.
    So if `out` is full and ends in 255, the coder writes an end mark and starts afresh.
    """
    token = state[_NEXT]
    pos = state[_CURSOR]
    fill = state[_FILL]
    low = state[_LOW]
    span = state[_SPAN]
    kind = state[_KIND]
    if not span:  # a new segment
        span = _FRESH
        for node in range(_MODEL):
            model[node] = node + 1 if node < _OLDER else 2048
    ending = 0
    code = 0
    tree = 0
    first = 0
    second = 0
    third = 0
    fourth = 0
    while True:
        while not span >> 16:
            if low >> 24:
                node = fill - 1
                while out[node] == 255:
                    out[node] = 0
                    node -= 1
                out[node] += 1
            out[fill] = low >> 16 & 255
            fill += 1
            low = (low & 0xFFFF) << 8
            span <<= 8
        if width:
            node = (code >> width & 15) + tree
            width -= 1
            chance = model[node]
            if code >> width & 1:
                model[node] = chance - (chance >> _RATE)
                chance = (span >> 6) * chance >> 6
                span -= chance
                low = chance + low
                continue
            model[node] = ((4096 - chance) >> _RATE) + chance
            span = (span >> 6) * chance >> 6
            continue
        if first:
            chance = first
            code = chance >> 14
            tree = chance >> 4 & 1023
            width = chance & 15
            first = second
            second = third
            third = fourth
            fourth = 0
            continue
        if ending:
            # Send the one or two bytes that stay within the span whatever follows them.
            ending -= 1
            if ending:
                chance = 16 if (0 - low & 0xFFFF) + 0x10000 <= span else 8
                low += 0 - low & (1 << chance) - 1
                span = 1 << (chance - 8)
                continue
            span = _FRESH
        guess = window[pos - model[0]]
        tree = (guess >> 1 & 24) + kind + _KINDS
        width = 3
        code = 15  # the end mark
        if fill > _FULL:
            if out[fill - 1] - 255 or span == _FRESH:
                break
            ending = 2
            continue
        if not state[_COUNT] - token:
            break
        chance = tokens[token]
        if chance:
            tokens[token] = chance - 1
            chance = window[pos]
            pos += 1
            width = 2
            code = 4
            first = (chance & 15) << 14 | ((chance & 240) + _LOWS) << 4 | _FOUR
            if (chance ^ guess) >> 4:
                code = 5
                second = first
                first = (chance ^ guess) >> 4 << 14 | ((guess & 48) + _HIGHS) << 4 | _FOUR
            elif kind >> 6:
                first = (chance - guess & 15) << 14 | (_STEPS << 4 | _FOUR)
            kind = (code & 1) << 5
            continue
        length = tokens[token + 1] - 1
        distance = tokens[token + 2]
        token += 3
        if length < 0:
            if distance:
                ending = 2
            else:
                width = 0
            continue
        chance = 0
        while length >> chance >> 1:
            chance += 1
        first = chance << 14 | ((window[pos - distance] >> 1 & 24) + _LENGTHS) << 4 | _THREE
        second = length << 14 | ((chance << 4) + _LENGTH_BITS) << 4 | chance
        pos += length + 1
        # Move the distance to the front. `chance` ends as its place there, or 4 if it is new.
        older = distance
        chance = 0
        while chance - _OLDER:
            length = model[chance + 0]
            model[chance + 0] = older
            if not length - distance:
                break
            older = length
            chance += 1
        code = 12
        kind = 64
        if chance:
            kind = 96
            third = second
            if chance - _OLDER:
                code = 14
                second = first
                first = chance << 14 | (_OLDER << 4 | _TWO)
            else:
                code = 13
                fourth = second
                third = first + (32 << 4)
                chance = 0
                while distance >> chance >> 1:
                    chance += 1
                first = chance << 14 | (_DISTANCES << 4 | _FOUR)
                second = distance << 14 | chance | _DISTANCE_BITS << 4
    base = 0
    state[base + _NEXT] = token
    state[base + _CURSOR] = pos
    state[base + _FILL] = fill
    state[base + _LOW] = low
    state[base + _SPAN] = span
    state[base + _KIND] = kind
