"""Reads the range coder of version 2, for fields and samples. decoder.py describes `work`."""

from ...runtime.port import const, micropython, ptr8, ptr16, ptr32

_READ = const(1)
_GOT = const(10)
_FAULT = const(15)
_CODE = const(18)
_SPAN = const(19)
_SEEN = const(20)  # the last three bytes that were read, which are `low` plus `code`
_MODEL_AT = const(480)

_OUT_OF_RANGE = const(1)
_TOO_LARGE = const(4)

# What `read` is asked for, after the widths 1 to 6.
_INTEGER = const(8)

# The part of its answer that `read` is at.
_WHOLE_TREE = const(0)
_SIZE = const(1)
_SIZE_TOP = const(2)
_SIGN = const(3)
_SECOND_BIT = const(4)
_LOW_BITS = const(5)


@micropython.viper
def begin(work: ptr32) -> object:
    """Begin a run. The input has zeros after it."""
    data = ptr8(work)
    base = 0
    at = work[_READ]
    work[base + _CODE] = work[base + _SEEN] = data[at] << 16 | data[at + 1] << 8 | data[at + 2]
    work[base + _SPAN] = 0xFFFFFF
    work[base + _READ] = at + 3
    if work[_CODE] == 0xFFFFFF:
        work[base + _FAULT] = _OUT_OF_RANGE
        work[base + _CODE] = 0


@micropython.viper
def read(work: ptr32, what: int) -> int:
    """Return bits for tree << 4 | width, or a number for scale << 15 | block << 4 | _INTEGER.

    `code` is below `span` throughout. On damage it sets _FAULT, and still gives a value in range.
    """
    span = work[_SPAN]
    code = work[_CODE]
    model = ptr16(work)
    tree = block = (what >> 4 & 2047) + _MODEL_AT
    stage = _SIZE if what & _INTEGER else _WHOLE_TREE
    width = what & 7 or 4
    node = 1
    base = symbol = size = negative = 0
    while True:
        # Take in bytes. No carry runs through a byte of 255.
        while not span >> 16:
            low = (work[_SEEN] - code & 0xFFFFFF) - 0xFF0000
            byte = ptr8(work)[work[_READ]] if work[_READ] < work[_GOT] else 0
            work[base + _READ] = work[_READ] + 1
            work[base + _SEEN] = (work[_SEEN] & 0xFFFF) << 8 | byte
            code = code << 8 | byte
            span <<= 8
            if low >= 0 and (low << 8) + span >> 24:
                span = 0x10000 - low << 8
                if code >= span:
                    work[base + _FAULT] = _OUT_OF_RANGE
                    code = 0

        # Make a decision. A cell is the chance of a 0 in 4096ths, then four bits of its uses.
        if width:
            width -= 1
            where = tree + node
            cell = model[where]
            bound = (cell >> 4) * (span >> 6) >> 6
            if code - bound >> 30:
                node += node
                span = bound
                cell -= (cell >> 4) - 4089 >> (cell >> 2 & 3) >> 2 << 4
            else:
                node += node + 1
                code -= bound
                span -= bound
                cell += 7 - (cell >> 4) >> (cell >> 2 & 3) >> 2 << 4
            model[where] = cell + 1 if cell + 1 & 15 else cell
            continue
        if not stage:
            node -= 1 << (what & 7)
            break

        # An integer: its size in bits, its sign, its second bit, and then the rest.
        if stage == _LOW_BITS:
            if not size:
                break
            taken = 8 if size >> 3 else size
            size -= taken
            span >>= taken
            piece = code // span
            code -= piece * span
            if piece >> taken:
                work[base + _FAULT] = _OUT_OF_RANGE
                piece = 0
            node = node << taken | piece
            continue
        if stage == _SIZE:
            symbol = node - 16
            size = symbol + (what >> 15) & 15
            tree = block + (size >> 3) + 15
        elif stage == _SIZE_TOP:
            size += node - 2 << 4
            if size > 29:
                work[base + _FAULT] = _TOO_LARGE
            if not size or size > 29:
                node = 0
                break
            tree = block + 17
        elif stage == _SIGN:
            negative = node - 2
            size -= 2
            if size < 0:
                node = 1
                break
            tree = symbol + _MODEL_AT
        stage += 1
        if stage - _LOW_BITS:
            node = width = 1
    work[base + _SPAN] = span
    work[base + _CODE] = code
    return 0 - node if negative else node
