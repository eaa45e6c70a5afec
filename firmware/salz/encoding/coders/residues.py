"""Range-codes the queue of samples: its counts, and each lane's residue at the lane's scale.

docs/format.md is the specification, and formats/samples.py describes `work` and its queue.
"""

from ...runtime.port import const, micropython, ptr8, ptr16, ptr32
from ..layouts import COSTS

_COUNT = const(4)
_NEXT = const(5)
_FILL = const(7)
_LOW = const(18)
_SPAN = const(19)
_MODEL_SIZE = const(32)
_FULL = const(252)

# Entries of `work`.
_MISSED_BEFORE = const(9)
_FIRST_ZEROS = const(12)
_LANES_END = const(14)
_LANES_AT = const(18)
_LANE_RECENT = const(9)  # its scale << 1 | missed, as a lane has no room for two entries
_LANE_ENTRIES = const(10)
_NUMBER_CELLS = const(0)
_NUMBER_VALUE = const(1)
_NUMBER_ENTRIES = const(2)
_SIGNED_ZERO = const(0x8000)

# A cell of the model is the chance of a 0 in 4096ths, and then four bits that count its uses.
_NO_CELL = const(0)
_SCALE_CELLS = const(31)
_EVEN_CELL = const(2048 << 4)
_MOST_USES = const(15)
_SETTLED_RATE = const(5)

_FIRST_SPAN = const(0xFFFFFF)
_LEAST_SPAN = const(0x10000)
_CARRY_AT = const(0x1000000)


@micropython.viper
def reset_coder(work: ptr16, model: ptr16, state: ptr32) -> object:
    base = 0
    state[base + _SPAN] = _FIRST_SPAN
    work[base + _MISSED_BEFORE] = 0
    for lane in range(_LANES_AT, work[_LANES_END], _LANE_ENTRIES):
        work[lane + _LANE_RECENT] = 0
    for where in range(state[base + _MODEL_SIZE]):
        model[where] = _EVEN_CELL


@micropython.viper
def encode(span: int, work: ptr16, model: ptr16, state: ptr32, out: ptr8) -> object:
    """Code numbers until the queue is empty, or _FILL passes _FULL.

    `span` is the one in `state`: as an argument it gets a register. Between decisions it is from
    2^16 to 2^24, and `low + span` is at most 2^25.
    """
    number = state[_NEXT]
    if work[number + _NUMBER_CELLS] == _NO_CELL:  # which is how the Encoder marks a block's end
        _end_run(state, out)
        return None
    costs = ptr8(COSTS)
    fill = state[_FILL]
    low = state[_LOW]
    first_zeros = work[_FIRST_ZEROS]
    missed_before = work[_MISSED_BEFORE]
    end = state[_COUNT]
    base = n = least = sizes = last_size = 0
    while number < end and fill <= _FULL:
        # The first decision, in the cell `where`, is whether the number is more than 0.
        # If so, `n` follows as `sized` has it, with the five cells from `sizes` on.
        where = work[number + _NUMBER_CELLS]
        if where < first_zeros:
            count = work[number + _NUMBER_VALUE]
            is_more = count != 0
            n = count - 1
            least = 0
            sizes = where + 1
        else:
            residue = work[number + _NUMBER_VALUE] - _SIGNED_ZERO
            lane = _LANES_AT + ((where - first_zeros) >> 2) * _LANE_ENTRIES  # four cells each
            recent = work[lane + _LANE_RECENT]
            scale = recent >> 1
            where += 2 * (recent & 1) + missed_before
            is_more = residue != 0
            missed_before = int(is_more)
            if is_more:
                group = scale >> 3
                n = 2 * residue - 2 if residue > 0 else -2 * residue - 1
                least = (group - 1) >> 1 if group else 0
                sizes = _SCALE_CELLS + 5 * group
                if residue >= -128 and residue < 128:
                    cost = costs[residue + 128]
                else:
                    cost = 7 + costs[(residue >> 8) + 128]
                scale += (16 * cost - scale + 2) >> 2
            work[lane + _LANE_RECENT] = (scale << 1) | missed_before
        number += _NUMBER_ENTRIES

        # So it takes `ones` decisions of 1, a decision of 0, and the lowest `plain` bits of `n`.
        ones = plain = 0
        if is_more:
            size = least
            while n >> size:
                size += 1
            ones = 1 + size - least
            plain = size - 1 if size > least else least
            last_size = sizes + 4
        while where or plain:
            if where:
                # Code a decision.
                cell = model[where]
                chance = cell >> 4
                bound = ((span >> 6) * chance) >> 6
                rate = _SETTLED_RATE
                if (cell & 15) < _MOST_USES:
                    rate = 2 + ((cell & 15) >> 2)
                    cell += 1
                if ones:
                    low += bound
                    span -= bound
                    model[where] = (((7 - chance) >> rate) << 4) + cell
                    ones -= 1
                    where = sizes
                    if sizes < last_size:
                        sizes += 1
                else:
                    span = bound
                    model[where] = cell - (((chance - 4089) >> rate) << 4)
                    where = _NO_CELL
            else:
                # Code a piece of the bits that the size leaves open.
                taken = 8 if plain > 8 else plain
                plain -= taken
                span >>= taken
                low += span * ((n >> plain) & ((1 << taken) - 1))

            # Send the bytes that the span has settled. No carry may run through a byte of 255.
            while span < _LEAST_SPAN:
                out[fill - 1] += low >> 24
                top = (low >> 16) & 255
                out[fill] = top
                fill += 1
                low = (low & 0xFFFF) << 8
                span <<= 8
                if top == 255 and low + span > _CARRY_AT:
                    span = _CARRY_AT - low
    work[base + _MISSED_BEFORE] = missed_before
    state[base + _NEXT] = number
    state[base + _FILL] = fill
    state[base + _LOW] = low
    state[base + _SPAN] = span


@micropython.viper
def _end_run(state: ptr32, out: ptr8) -> object:
    """Send one more byte, which is within the span when zeros are read after it."""
    base = 0
    state[base + _NEXT] = state[_COUNT]
    if state[_SPAN] != _FIRST_SPAN:  # or else the block is empty
        fill = state[_FILL]
        top = (state[_LOW] + 0xFFFF) >> 16
        out[fill - 1] += top >> 8
        out[fill] = top & 255
        state[base + _FILL] = fill + 1
        state[base + _LOW] = 0
        state[base + _SPAN] = _FIRST_SPAN
