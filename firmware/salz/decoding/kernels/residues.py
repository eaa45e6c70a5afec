"""Reads the numbers of the samples format: counts, and each lane's residue at the lane's scale.

docs/format.md is the specification, and samples.py describes `work`. Both readers make their
decisions inline, as a call would cost several times as much as a decision. A number is `ones`
decisions of 1 and then one of 0, each in the cell `where`, and then the lowest `plain` bits of `n`.

`code` is below `span` throughout. On damage a reader sets _FAULT, and still gives a value in range.
"""

from ...encoding.layouts import COSTS
from ...runtime.port import const, micropython, ptr8, ptr16, ptr32

_READ = const(1)
_MISSED_BEFORE = const(9)
_GOT = const(10)
_ENOUGH = const(11)
_LANES_END = const(14)
_FAULT = const(15)
_CODE = const(18)
_SPAN = const(19)
_SEEN = const(20)  # the last three bytes that were read, which are `low` plus `code`
_FORMAT_VERSION = const(22)

_OUT_OF_RANGE = const(1)
_TOO_LARGE = const(4)

_LANE_SHAPE = const(0)
_LANE_SCALE = const(9)
_LANE_MISSED = const(10)
_LANE_RESIDUE = const(11)  # of which only the lane's width counts
_LANE_ZEROS = const(12)
_LANE_IS_WRITTEN = const(13)
_LANE_ROOM = const(16)
_SIGNED_ZERO = const(0x8000)

_MAY_REPEAT = const(4)

# A cell of the model is the chance of a 0 in 4096ths, and then four bits that count its uses.
_MODEL_AT = const(480)
_NO_CELL = const(0)
_SCALE_CELLS = const(31)
_MOST_USES = const(15)
_SETTLED_RATE = const(5)

_LEAST_SPAN = const(0x10000)
_CARRY_AT = const(0x1000000)
_TOP_BYTE = const(0xFF0000)
_MOST_SIZE = const(16)


@micropython.viper
def read_count(work: ptr32, cells: int) -> int:
    """Return the count whose six cells begin at `cells`."""
    model = ptr16(work)
    span = work[_SPAN]
    code = work[_CODE]
    where = _MODEL_AT + cells
    sizes = where + 1
    base = ones = plain = n = 0
    while where or plain:
        if where:
            # Decide whether the count is more than 0, and then each time whether `n` is longer.
            cell = model[where]
            chance = cell >> 4
            bound = ((span >> 6) * chance) >> 6
            rate = _SETTLED_RATE
            if (cell & 15) < _MOST_USES:
                rate = 2 + ((cell & 15) >> 2)
                cell += 1
            if code < bound:
                span = bound
                model[where] = cell - (((chance - 4089) >> rate) << 4)
                where = _NO_CELL
                if ones > 1:
                    n = 1
                    plain = ones - 2
            else:
                code -= bound
                span -= bound
                model[where] = (((7 - chance) >> rate) << 4) + cell
                where = sizes + (ones if ones < 4 else 4)
                if ones > _MOST_SIZE:
                    work[base + _FAULT] = _TOO_LARGE
                    where = _NO_CELL
                ones += 1
        else:
            # Read a piece of the bits that the size leaves open.
            taken = 8 if plain > 8 else plain
            plain -= taken
            span >>= taken
            piece = code // span
            code -= piece * span
            if piece >> taken:
                work[base + _FAULT] = _OUT_OF_RANGE
                piece = 0
            n = (n << taken) | piece
        while span < _LEAST_SPAN:
            _take_byte(work, span, code)
            span = work[_SPAN]
            code = work[_CODE]
    work[base + _SPAN] = span
    work[base + _CODE] = code
    return 1 + n if ones else 0


@micropython.viper
def read_residues(work: ptr32, lane: int) -> int:
    """Read the residue of `lane`, and go on while there is input and the next lane needs just that.

    Returns the lane that it stopped at.
    """
    entries = ptr16(work)
    costs = ptr8(COSTS)
    span = work[_SPAN]
    code = work[_CODE]
    missed_before = work[_MISSED_BEFORE]
    fewest_bits = int(work[_FORMAT_VERSION] == 2)
    base = 0
    while True:
        # Choose the lane's cells.
        zeros = _MODEL_AT + entries[lane + _LANE_ZEROS]
        where = zeros + 2 * entries[lane + _LANE_MISSED] + missed_before
        scale = entries[lane + _LANE_SCALE]
        group = scale >> 3
        least = (group - 1) >> 1 if group > 2 else fewest_bits
        sizes = _MODEL_AT + _SCALE_CELLS + 5 * group
        ones = plain = n = 0
        while where or plain:
            if where:
                # Decide whether the guess missed, and then each time whether `n` is longer.
                cell = entries[where]
                chance = cell >> 4
                bound = ((span >> 6) * chance) >> 6
                rate = _SETTLED_RATE
                if (cell & 15) < _MOST_USES:
                    rate = 2 + ((cell & 15) >> 2)
                    cell += 1
                if code < bound:
                    span = bound
                    entries[where] = cell - (((chance - 4089) >> rate) << 4)
                    where = _NO_CELL
                    if ones > 1:
                        n = 1
                        plain = least + ones - 2
                    elif ones:
                        plain = least
                else:
                    code -= bound
                    span -= bound
                    entries[where] = (((7 - chance) >> rate) << 4) + cell
                    where = sizes + (ones if ones < 4 else 4)
                    if least + ones > _MOST_SIZE:
                        work[base + _FAULT] = _TOO_LARGE
                        where = _NO_CELL
                    ones += 1
            else:
                # Read a piece of the bits that the size leaves open.
                taken = 8 if plain > 8 else plain
                plain -= taken
                span >>= taken
                if taken > 3:
                    piece = code // span
                    code -= piece * span
                else:  # a few subtractions are quicker than a division
                    piece = 0
                    while code >= span:
                        code -= span
                        piece += 1
                if piece >> taken:
                    work[base + _FAULT] = _OUT_OF_RANGE
                    piece = 0
                n = (n << taken) | piece

            # Take in bytes. Only one that may stop a carry, or is past the end, needs the call.
            while span < _LEAST_SPAN:
                at = work[_READ]
                seen = work[_SEEN]
                if ((seen - code) & _TOP_BYTE) == _TOP_BYTE or at >= work[_GOT]:
                    _take_byte(work, span, code)
                    span = work[_SPAN]
                    code = work[_CODE]
                else:
                    byte = ptr8(work)[at]
                    work[base + _READ] = at + 1
                    work[base + _SEEN] = ((seen & 0xFFFF) << 8) | byte
                    code = (code << 8) | byte
                    span <<= 8

        # Keep the residue, and learn its scale.
        missed_before = residue = 0
        if ones:
            missed_before = 1
            residue = -1 - (n >> 1) if n & 1 else 1 + (n >> 1)
            if residue >= -128 and residue < 128:
                cost = costs[residue + 128]
            else:
                cost = 7 + costs[((residue >> 8) + 128) & 255]
            entries[lane + _LANE_SCALE] = scale + ((16 * cost - scale + 2) >> 2)
        entries[lane + _LANE_MISSED] = missed_before
        entries[lane + _LANE_RESIDUE] = (residue + _SIGNED_ZERO) & 0xFFFF
        lane += _LANE_ROOM
        if lane == work[_LANES_END] or work[_READ] > work[_ENOUGH]:
            break
        if entries[lane + _LANE_SHAPE] & _MAY_REPEAT or entries[lane + _LANE_IS_WRITTEN]:
            break
    work[base + _MISSED_BEFORE] = missed_before
    work[base + _SPAN] = span
    work[base + _CODE] = code
    return lane


@micropython.viper
def _take_byte(work: ptr32, span: int, code: int) -> object:
    """Widen the span by a byte of input, and leave it and the code in `work`."""
    base = 0
    at = work[_READ]
    byte = ptr8(work)[at] if at < work[_GOT] else 0
    low = work[_SEEN] - code
    work[base + _READ] = at + 1
    work[base + _SEEN] = ((work[_SEEN] & 0xFFFF) << 8) | byte
    code = (code << 8) | byte
    span <<= 8
    if (low & _TOP_BYTE) == _TOP_BYTE:  # no carry may run through a byte of 255
        room = _CARRY_AT - ((low & 0xFFFF) << 8)
        if span > room:
            span = room
        if code >= span:
            work[base + _FAULT] = _OUT_OF_RANGE
            code = 0
    work[base + _SPAN] = span
    work[base + _CODE] = code
