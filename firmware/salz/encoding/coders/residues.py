"""Range-codes the numbers that finders/samples.py queues. docs/format.md is the specification.

An entry is the number << 16 | its first cell << 5 | its scale. With a scale the number is signed,
and with _PLAIN it is not. An entry of 0 ends the run.
"""

from ...runtime.port import const, micropython, ptr8, ptr16, ptr32

_COUNT = const(4)
_NEXT = const(5)
_FILL = const(7)
_LOW = const(18)
_SPAN = const(19)
_MODEL_SIZE = const(32)
_FULL = const(252)

_PLAIN = const(31)
_SCALE_CELLS = const(31)
_FRESH = const(0xFFFFFF)


@micropython.viper
def encode(
    span: int,
    cell: int,
    rest: int,
    window: object,
    queue: ptr32,
    model: ptr16,
    state: ptr32,
    out: ptr8,
) -> object:
    """Between decisions, `span` is from 2^16 to 2^24, and `low + span` is at most 2^25.

    A number is a decision for each time that some of it is left, and then `plain` bits of `bits`.
    `where` is the next decision's cell, or 0, and `rest` is what is left.
    """
    entry = state[_NEXT]
    fill = state[_FILL]
    low = state[_LOW]
    span = state[_SPAN]
    base = 0
    if not span:  # a new segment
        span = _FRESH
        for where in range(state[base + _MODEL_SIZE]):
            model[where] = 2048 << 4
    where = following = final = plain = bits = shift = ended = 0
    while True:
        # Send the bytes that the span has settled. No carry runs through a byte of 255.
        while not span >> 16:
            out[fill - 1] += low >> 24
            out[fill] = low >> 16 & 255
            low = (low & 0xFFFF) << 8
            span <<= 8
            if not out[fill] - 255 and low + span >> 24:
                span = (1 << 24) - low
            fill += 1

        # Code a decision. A cell is the chance of a 0 in 4096ths, then four bits of its uses.
        if where:
            cell = model[where]
            bound = (cell >> 4) * (span >> 6) >> 6
            if cell + 1 & 15:
                cell += 1
                rate = cell - 1 >> 2 & 3
            else:
                rate = 3
            if rest:
                low += bound
                span -= bound
                model[where] = (7 - (cell >> 4) >> rate >> 2 << 4) + cell
                rest = bits >> shift
                shift += 1
                where = following
                if following - final:
                    following += 1
            else:
                span = bound
                model[where] = cell - ((cell >> 4) - 4089 >> rate >> 2 << 4)
                where = 0
                if plain - shift + 2 >> 30:
                    plain = shift - 2
        elif plain:
            taken = 8 if plain >> 3 else plain
            plain -= taken
            span >>= taken
            low += span * (bits >> plain & (1 << taken) - 1)

        # Take the next number.
        elif _FULL - fill >> 16 or not state[_COUNT] - entry:
            break
        elif what := queue[entry]:
            rest = what >> 16 & 0xFFFF
            entry += 1
            where = what >> 5 & 2047
            shift = 0
            if rest:
                scale = what & 31
                if scale - _PLAIN:
                    bits = 0x1FFFF - rest - rest if rest >> 15 else rest + rest - 2
                    plain = shift = scale - 1 >> 1 if scale >> 2 else 1
                    following = scale * 5 + _SCALE_CELLS
                else:
                    bits = rest - 1
                    following = where + 1
                final = following + 4
        else:
            # End the run. One more byte is within the span, with zeros read after it.
            entry = state[_COUNT]
            if not span - _FRESH:
                break
            low = low + 0xFFFF >> 16 << 16
            span = 0xFFFF
            ended = 255
    state[base + _NEXT] = entry
    state[base + _FILL] = fill
    state[base + _LOW] = low
    state[base + _SPAN] = span | ended
