"""Tokens through an adaptive binary range coder. docs/format.md is the specification."""

from ...runtime.port import const, micropython, ptr8, ptr16, ptr32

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

# The codes that begin a token.
_NEAR_LITERAL = const(0b1_00)  # it has the high nibble of the guess
_FAR_LITERAL = const(0b1_01)
_SAME_DISTANCE = const(0b1_100)
_NEW_DISTANCE = const(0b1_101)
_OLDER_DISTANCE = const(0b1_110)
_END_MARK = const(0b1_111)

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
) -> object:
    """Between decisions, `span` is from 2^16 to 2^24 and `low` is below 2^25.

    A token is up to five fields, each a few decisions down one tree. The field under way is the
    last `width` bits of `code`, in `tree`, and the rest wait in `first` to `fourth`. Each turn
    of the loop does the first stage that has work.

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
    ending = 0  # stages left of a run's end: send its last bytes, then start afresh
    code = 0
    tree = 0
    first = 0
    second = 0
    third = 0
    fourth = 0
    while True:
        # Send the bytes that the span has settled.
        while not span >> 16:
            if low >> 24:
                carried = fill - 1
                while out[carried] == 255:
                    out[carried] = 0
                    carried -= 1
                out[carried] += 1
            out[fill] = low >> 16 & 255
            fill += 1
            low = (low & 0xFFFF) << 8
            span <<= 8

        # Code the field's next decision. `chance` is that of a 0, in 4096ths.
        if width:
            node = (code >> width & 15) + tree
            width -= 1
            chance = model[node]
            if code >> width & 1:
                model[node] = chance - (chance >> _RATE)
                bound = (span >> 6) * chance >> 6
                span -= bound
                low = bound + low
                continue
            model[node] = ((4096 - chance) >> _RATE) + chance
            span = (span >> 6) * chance >> 6
            continue

        # Begin the token's next field.
        if first:
            code = first >> 14
            tree = first >> 4 & 1023
            width = first & 15
            first = second
            second = third
            third = fourth
            fourth = 0
            continue

        # End a run, with the one or two bytes that stay within the span whatever follows them.
        if ending:
            ending -= 1
            if ending:
                unsent = 16 if (0 - low & 0xFFFF) + 0x10000 <= span else 8
                low += 0 - low & (1 << unsent) - 1
                span = 1 << (unsent - 8)
                continue
            span = _FRESH

        # Begin a token, or stop. Unless a later stage says otherwise, it is the end mark.
        guess = window[pos - model[0]]
        tree = (guess >> 1 & 24) + kind + _KINDS
        width = 3
        code = _END_MARK
        if fill > _FULL:
            if out[fill - 1] - 255 or span == _FRESH:
                break
            ending = 2
            continue
        if not state[_COUNT] - token:
            break

        # A literal: its high nibble unless that is the guess's, and then its low one.
        literals = tokens[token]
        if literals:
            tokens[token] = literals - 1
            byte = window[pos]
            pos += 1
            width = 2
            code = _NEAR_LITERAL
            first = (byte & 15) << 14 | ((byte & 240) + _LOWS) << 4 | _FOUR
            if (byte ^ guess) >> 4:
                code = _FAR_LITERAL
                second = first
                first = (byte ^ guess) >> 4 << 14 | ((guess & 48) + _HIGHS) << 4 | _FOUR
            elif kind >> 6:  # after a match, a digit has often moved by little
                first = (byte - guess & 15) << 14 | (_STEPS << 4 | _FOUR)
            kind = (code & 1) << 5
            continue

        # No match: the end of a block, or just of some literals.
        extent = tokens[token + 1] - 1  # the length, less 1
        distance = tokens[token + 2]
        token += 3
        if extent < 0:
            if distance:
                ending = 2
            else:
                width = 0
            continue

        # A match's length: how many bits follow its leading 1, and then those bits.
        length_bits = 0
        while extent >> length_bits >> 1:
            length_bits += 1
        first = length_bits << 14 | ((window[pos - distance] >> 1 & 24) + _LENGTHS) << 4 | _THREE
        second = extent << 14 | ((length_bits << 4) + _LENGTH_BITS) << 4 | length_bits
        pos += extent + 1

        # Move its distance to the front. `rank` ends as the place that it had, or _OLDER if none.
        moving = distance
        rank = 0
        while rank - _OLDER:
            displaced = model[rank]
            model[rank] = moving
            if not displaced - distance:
                break
            moving = displaced
            rank += 1

        # Put the distance's fields before the length's.
        code = _SAME_DISTANCE
        kind = 64
        if rank:
            kind = 96
            third = second
            if rank - _OLDER:
                code = _OLDER_DISTANCE
                second = first
                first = rank << 14 | (_OLDER << 4 | _TWO)
            else:
                code = _NEW_DISTANCE
                fourth = second
                third = first + (32 << 4)  # lengths at a new distance have trees of their own
                distance_bits = 0
                while distance >> distance_bits >> 1:
                    distance_bits += 1
                first = distance_bits << 14 | (_DISTANCES << 4 | _FOUR)
                second = distance << 14 | distance_bits | _DISTANCE_BITS << 4
    base = 0
    state[base + _NEXT] = token
    state[base + _CURSOR] = pos
    state[base + _FILL] = fill
    state[base + _LOW] = low
    state[base + _SPAN] = span
    state[base + _KIND] = kind
