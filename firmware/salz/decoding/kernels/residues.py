"""Reads the numbers of the samples format, for samples.py. decoder.py describes `work`."""

from ...runtime.port import const, micropython, ptr8, ptr16, ptr32

_READ = const(1)
_MISSED = const(9)
_GOT = const(10)
_ENOUGH = const(11)
_LANES_END = const(14)
_FAULT = const(15)
_CODE = const(18)
_SPAN = const(19)
_SEEN = const(20)
_NEXT_LANE = const(24)
_NEXT_CELLS = const(26)
_UNREAD = const(29)  # the first lane whose residue has not been read
_MODEL_AT = const(480)

_OUT_OF_RANGE = const(1)
_TOO_LARGE = const(4)
_SCALE_CELLS = const(31)

# The bits in the magnitude of each number from -128 to 127.
COSTS = bytes(len(bin(abs(number) << 1 | 1)) - 3 for number in range(-128, 128))


@micropython.viper
def read(work: ptr32, span: int, code: int, first: int) -> int:
    """Return the count whose cells begin at `first`. `code` is below `span` throughout.

    If `first` is 0, store the residues of the next lane and those after it instead, up to a field
    that may repeat. `size` grows to the bits of a number, which is `least` or more, unless it is 0.
    """
    span = work[_SPAN]
    code = work[_CODE]
    model = ptr16(work)
    costs = ptr8(COSTS)
    lane = work[_NEXT_LANE] - 7
    cells = work[_NEXT_CELLS] + (_MODEL_AT - 4)
    missed = work[_MISSED]
    where = first and first + _MODEL_AT
    following = where + 1
    final = where + 5
    size = -1
    base = least = scale = plain = bits = 0
    while True:
        # Take in bytes. No carry runs through a byte of 255.
        while not span >> 16:
            low = (work[_SEEN] - code & 0xFFFFFF) - 0xFF0000
            byte = ptr8(work)[work[_READ]] if work[_READ] - work[_GOT] >> 30 else 0
            work[base + _READ] = work[_READ] + 1
            work[base + _SEEN] = (work[_SEEN] & 0xFFFF) << 8 | byte
            code = code << 8 | byte
            span <<= 8
            if not low >> 30 and (low << 8) + span >> 24:
                span = 0x10000 - low << 8
                if code >= span:
                    work[base + _FAULT] = _OUT_OF_RANGE
                    code = 0

        # Decide whether the number is larger.
        if where:
            cell = model[where]
            bound = (cell >> 4) * (span >> 6) >> 6
            rate = (cell >> 2 & 3) + 2
            if cell + 1 & 15:
                cell += 1
            if code - bound >> 30:
                span = bound
                model[where] = cell - ((cell >> 4) - 4089 >> rate << 4)
                where = 0
                if least - size >> 30:
                    bits = 1
                    plain = size - 1
                elif not size - least:
                    plain = size
            else:
                code -= bound
                span -= bound
                model[where] = (7 - (cell >> 4) >> rate << 4) + cell
                where = following
                if following - final:
                    following += 1
                size += 1
                if 16 - size >> 30:
                    work[base + _FAULT] = _TOO_LARGE
                    where = 0

        # Read its low bits.
        elif plain:
            taken = 8 if plain >> 3 else plain
            plain -= taken
            span >>= taken
            if taken >> 2:
                piece = code // span
                code -= piece * span
            else:  # which is quicker than dividing
                piece = 0
                while not code - span >> 30:
                    code -= span
                    piece += 1
            if piece >> taken:
                work[base + _FAULT] = _OUT_OF_RANGE
                piece = 0
            bits = bits << taken | piece
        elif first:
            break
        else:
            # Store the residue, and learn its scale.
            if least:
                missed = residue = 0
                if not size - least >> 30:
                    missed = 1
                    residue = bits >> 1 ^ 0 - (bits & 1)
                    residue += bits & 1 ^ 1
                    if residue + 128 >> 8:
                        scale += (costs[residue + 0x8000 >> 8 & 255] + 7 << 4) - scale + 2 >> 2
                    else:
                        scale += (costs[residue + 128] << 4) - scale + 2 >> 2
                work[lane + 5] = scale << 2 | missed + missed
                work[lane + 6] = residue & 0xFFFF
            lane += 7
            cells += 4

            # Begin the next lane.
            if least:
                if not (lane - work[_LANES_END] & work[_READ] - 1 - work[_ENOUGH]) >> 30:
                    break
                if work[lane] >> 20:
                    break
            scale = work[lane + 5]
            where = cells + (scale & 2) + missed
            scale >>= 2
            least = (scale >> 3) - 1 >> 1 if scale >> 5 else 1
            following = (scale >> 3) * 5 + (_SCALE_CELLS + _MODEL_AT)
            final = following + 4
            size = least - 1
            bits = 0
    work[base + _SPAN] = span
    work[base + _CODE] = code
    if first:
        return 0 if size >> 30 else bits + 1
    work[base + _MISSED] = missed
    work[base + _UNREAD] = lane
    return 0
