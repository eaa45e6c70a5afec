"""Range-codes a queue of choices, with adaptive probabilities. fields and samples share it.

docs/format.md is the specification. An entry of the queue has its kind in its low four bits:

    1 to 6     value << 15 | tree << 4 | width       so many bits, down that tree
    _INTEGER   negative << 20 | scale << 15 | block << 4; the next entry is the magnitude
    _SPELL     place << 13 | misses << 11 | lone << 10 | count << 4; the next is the guess's place
    0          the end of a run
"""

from ...runtime.port import const, micropython, ptr8, ptr16, ptr32

_COUNT = const(4)
_NEXT = const(5)
_FILL = const(7)
_LOW = const(18)
_SPAN = const(19)
_MODEL_SIZE = const(32)
_FULL = const(252)

_INTEGER = const(8)
_SPELL = const(9)

# Where trees start in the model. A tree's first node is the cell after that. The first 16
# are for integers' second bits.
_MISSES = const(16)
_NEAR_HIGHS = const(32)
_FAR_HIGHS = const(96)
_NUDGES = const(160)
_LONE_HIGHS = const(175)
_LONE_LOWS = const(190)
_NIBBLES = const(205)

_FRESH = const(0xFFFFFF)


@micropython.viper
def encode(
    span: int,
    cell: int,
    width: int,
    window: ptr8,
    queue: ptr32,
    model: ptr16,
    state: ptr32,
    out: ptr8,
) -> object:
    """Between decisions, `span` is from 2^16 to 2^24, and `low + span` is at most 2^25.

    The choice under way is the last `width` bits of `value`. Those of the same entry wait in
    `first` to `third`, and then `plain` bits of `bits`. Each turn does the first stage that has
    work. No carry runs through a byte of 255, so none goes further back than one byte.
    """
    entry = state[_NEXT]
    fill = state[_FILL]
    low = state[_LOW]
    span = state[_SPAN]
    base = 0
    if not span:  # a new segment
        span = _FRESH
        node = state[base + _MODEL_SIZE]
        while node:
            node -= 1
            model[node] = 2048 << 4
    first = second = third = plain = bits = tree = value = ended = 0
    while True:
        # Send the bytes that the span has settled.
        while not span >> 16:
            out[fill - 1] += low >> 24
            out[fill] = low >> 16 & 255
            low = (low & 0xFFFF) << 8
            span <<= 8
            if not out[fill] - 255 and low + span >> 24:
                span = (1 << 24) - low
            fill += 1

        # Code a decision. A cell is the chance of a 0 in 4096ths, then four bits of its uses.
        if width:
            width -= 1
            where = tree + node
            cell = model[where]
            bound = (cell >> 4) * (span >> 6) >> 6
            if value >> width & 1:
                node += node + 1
                low += bound
                span -= bound
                cell += 7 - (cell >> 4) >> (cell >> 2 & 3) >> 2 << 4
            else:
                node += node
                span = bound
                cell -= (cell >> 4) - 4089 >> (cell >> 2 & 3) >> 2 << 4
            model[where] = cell + 1 if cell + 1 & 15 else cell
            continue

        # Take the next choice, from this entry or the queue.
        if first:
            value = first
            first = second
            second = third
            third = 0
        elif plain:
            taken = 8 if plain >> 3 else plain
            plain -= taken
            span >>= taken
            low += span * (bits >> plain & (1 << taken) - 1)
            continue
        else:
            if _FULL - fill >> 16 or not state[_COUNT] - entry:
                break
            value = queue[entry]
            entry += 1
            if value & 8:
                bits = queue[entry]
                entry += 1
                if value & 1:
                    # A byte of text: whether it misses its guess, and if so its two nibbles.
                    byte = window[value >> 13]
                    guess = window[bits]
                    misses = value >> 11 & 3
                    missed = 1 if byte - guess | value >> 10 & 1 else 0
                    if value >> 5 & 31:
                        entry -= 2
                        queue[entry] = (
                            (value >> 13) + 1 << 2 | misses + misses + missed & 3
                        ) << 11 | (value & 1023) - 16
                        queue[entry + 1] = bits + 1
                    if value >> 10 & 1:  # it stands for a single byte, so it may be binary
                        change = byte - guess + 8 & 255
                        value = (change >> 4 << 11 | _LONE_HIGHS) << 4 | 4
                        first = (
                            (change & 15) << 11 | (_NIBBLES if change >> 4 else _LONE_LOWS)
                        ) << 4 | 4
                    else:
                        if missed:
                            second = ((byte & 15) << 11 | (byte & 112) + _NIBBLES) << 4 | 4
                            if misses & 1:
                                first = (
                                    byte >> 4 << 11
                                    | (window[(value >> 13) - 1] >> 1 & 48) + _FAR_HIGHS
                                ) << 4 | 4
                            else:
                                first = (
                                    (byte ^ guess) >> 4 << 11 | (guess >> 1 & 48) + _NEAR_HIGHS
                                ) << 4 | 4
                                if not first >> 15:
                                    second = ((byte - guess & 15) << 11 | _NUDGES) << 4 | 4
                        value = (missed << 11 | (misses << 2) + (guess >> 5 & 3) + _MISSES) << 4 | 1
                else:
                    # An integer: its size in bits, its sign, its second bit, and then the rest.
                    size = 0
                    while bits >> size:
                        size += 1
                    block = value >> 4 & 2047
                    symbol = size - (value >> 15) & 15
                    first = (size >> 4 << 11 | block + (size >> 3 & 1) + 15) << 4 | 1
                    if size:
                        second = (value >> 20 << 11 | block + 17) << 4 | 1
                        if size >> 1:
                            plain = size - 2
                            third = ((bits >> plain & 1) << 11 | symbol) << 4 | 1
                    value = (symbol << 11 | block) << 4 | 4
            elif not value:
                # End the run. One more byte is within the span, with zeros read after it.
                entry = state[_COUNT]
                if not span - _FRESH:
                    break
                low = low + 0xFFFF >> 16 << 16
                span = 0xFFFF
                ended = 255
                continue
        tree = value >> 4 & 2047
        width = value & 7
        value >>= 15
        node = 1
    state[base + _NEXT] = entry
    state[base + _FILL] = fill
    state[base + _LOW] = low
    state[base + _SPAN] = span | ended
