"""Decodes the fields format. docs/format.md specifies it, and decoder.py describes `work`.

Every field has from 1 to 32 bytes, and every place that is read is within the window before it.
"""

from ...runtime.port import const, micropython, ptr8, ptr16, ptr32
from .ranges import begin, read
from .words import CLASSES, number, spell

CELLS = 976  # then come the slots and the unrest
FRESH = 2048 << 4
MARGIN = 400
OVERSHOOT = 2

_POS = const(0)
_READ = const(1)
_STOP = const(2)
_DISTANCE = const(4)  # XOR 1
_LAST = const(5)
_COLUMN = const(6)
_LINE = const(7)
_PREVIOUS = const(8)
_TOTAL = const(9)
_ENOUGH = const(11)
_PATTERN = const(13)
_FAULT = const(15)
_REACH = const(17)
_CODE = const(18)
_SPAN = const(19)
_RING = const(25)
_FORMER = const(26)
_MODEL_AT = const(480)
_SLOTS_AT = const(_MODEL_AT + 976)
_UNREST_AT = const(_SLOTS_AT + 64)

_TOO_FAR = const(2)
_TOO_LONG = const(5)

_SAME = const(0)
_NUMBER = const(1)
_TEXT = const(2)
_JUMP = const(3)
_INTEGER = const(8)

# The trees are where the encoder has them.
_ENDS = const(332)
_CHANGES = const(334)
_JUMPS = const(382)
_WAYS = const(394)
_SLOT_TREE = const(406)
_DISTANCE_BLOCK = const(469)
_COLUMNS = const(559)
_IS_USUAL = const(18)
_IS_NUMBER = const(19)
_HAS_JUMP = const(20)
_HAS_CHANGED = const(22)


@micropython.viper
def decode(window: ptr8, work: ptr32) -> int:
    """All before _POS is decoded. Each turn takes one step."""
    classes = ptr8(CLASSES)
    index = ptr16(work)
    base = over = 0
    while True:
        if not (work[_POS] - work[_STOP] & work[_READ] - 1 - work[_ENOUGH]) >> 30:
            return 0
        if not work[_SPAN]:
            begin(work)
        pos = work[_POS]
        total = work[_TOTAL]
        distance = work[_DISTANCE] ^ 1
        step = work[_LAST]

        # Measure the reference. A long number may have a newer pattern.
        at = pattern = pos - distance
        seen = kind = classes[window[at]]
        context = kind & 3
        at += 1
        while kind and pos - at and at - pattern - 32 and at - pattern - 8 | seen - 1:
            kind = classes[window[at]]
            seen |= kind
            at += 1
        size = at - pattern
        if (6 - size & seen - 8 & total - distance - work[_PREVIOUS] & step - _JUMP) >> 24:
            pattern = int(_refresh(window, work, size))

        # Read whether the field is the same, and if not, what it is.
        spot = total - distance & work[_RING]
        unrest = index[(spot >> 3) + _UNREST_AT] >> (spot + spot & 14) & 3
        if context & 1 and step - _JUMP:
            tree = work[_COLUMN] * 26 + unrest + (_COLUMNS + _HAS_CHANGED)
        else:
            tree = (unrest << 2 | step) * 3 + context + _CHANGES
        # Most decisions are 0 and need no input, and are made here to spare a call.
        cell = index[tree + (_MODEL_AT + 1)]
        bound = (cell >> 4) * (work[_SPAN] >> 6) >> 6
        changed = 0
        if (work[_CODE] - bound & 0xFFFF - bound) >> 30:
            work[base + _SPAN] = bound
            cell -= (cell >> 4) - 4089 >> (cell >> 2 & 3) >> 2 << 4
            index[tree + (_MODEL_AT + 1)] = cell + 1 if cell + 1 & 15 else cell
        else:
            changed = int(read(work, tree << 4 | 1))
        if changed:
            work[base + _PATTERN] = pattern
            outcome = int(_change(window, work, (size << 2 | unrest) << 2 | context))
            size = outcome & 63
            over = outcome >> 6
            unrest = 3 if unrest else 2
        else:
            if not step - _JUMP:
                _note(window, work, pattern << 6 | size)
            at = 0
            while size - at:
                window[pos + at] = window[pattern + at]
                at += 1
            if not size - 3 | window[pos - 1] - 42:
                _checksum(window, work)
            work[base + _LAST] = _SAME
            unrest = unrest and unrest - 1

        # Move past it.
        if size:
            spot = total & work[_RING]
            shift = spot + spot & 14
            entry = (spot >> 3) + _UNREST_AT
            index[entry] ^= (index[entry] >> shift & 3 ^ unrest) << shift
            at = work[base + _POS] = pos + size
            work[base + _TOTAL] = total + size
            column = work[_COLUMN] + 1
            if 57 - window[pos] >> 8 and size - 1:
                column += window[at - 2] * 3 + window[pos]
            if not window[at - 1] - 10:
                work[base + _PREVIOUS] = work[_LINE]
                work[base + _LINE] = total + size
                column = 0
                over |= int(read(work, _ENDS << 4 | 1))
            work[base + _COLUMN] = column & 15
        if over | work[_FAULT]:
            return over


@micropython.viper
def _note(window: ptr8, work: ptr32, field: int) -> int:
    """Note the field at place << 6 | size. Return how far back its slot led before."""
    start = field >> 6
    size = field & 63
    if size < 4:
        return 0
    classes = ptr8(CLASSES)
    letter = 0
    at = start + size
    while at - start and not letter:
        at -= 1
        letter = classes[window[at]] & 8
    slot = size
    for at in range(start, start + 4):
        slot = window[at + size - 4] * letter + slot * 33 + window[at]
    slot = (slot * 157 >> 6 & 63) + _SLOTS_AT
    index = ptr16(work)
    back = work[_TOTAL] - index[slot] & 0xFFFF
    index[slot] = work[_TOTAL] & 0xFFFF
    return back


@micropython.viper
def _refresh(window: ptr8, work: ptr32, size: int) -> int:
    """Return the place of the newest number that is like the reference."""
    reference = work[_POS] - (work[_DISTANCE] ^ 1)
    newer = work[_POS] - int(_note(window, work, reference << 6 | size))
    if reference < newer and newer + size <= work[_POS]:
        if window[newer] == window[reference] and window[newer + 1] == window[reference + 1]:
            return newer
    return reference


@micropython.viper
def _checksum(window: ptr8, work: ptr32) -> object:
    """After the star of an NMEA sentence, write the right checksum."""
    pos = work[_POS]
    start = pos - work[_TOTAL] + work[_LINE]
    if pos - start > 1 and pos - start <= 128 and window[start] == 36:
        parity = 0
        for at in range(start + 1, pos - 1):
            parity ^= window[at]
        window[pos] = (parity >> 4) + (55 if parity > 159 else 48)
        window[pos + 1] = (parity & 15) + (55 if parity & 15 > 9 else 48)


@micropython.viper
def _change(window: ptr8, work: ptr32, about: int) -> int:
    """Read a field that is not the same, or a jump. Return ends the block << 6 | its size.

    `about` is the reference's size, and then two bits each of its unrest and its class.
    """
    base = 0
    pos = work[_POS]
    span = about >> 4
    last = work[_LAST]
    distance = work[_DISTANCE] ^ 1
    trees = work[_COLUMN] * 26 + _COLUMNS
    lone = 128 if span == 1 else 0

    # Choose the way.
    usual = about & 1 and int(read(work, trees + _IS_USUAL << 4 | 1))
    leaves = 0
    if not usual and last != _JUMP:
        if about & 1:
            leaves = int(read(work, trees + (about >> 3 & 1) + _HAS_JUMP << 4 | 1))
        else:
            leaves = int(read(work, (about >> 2 & 3) * 3 + (about & 3) + _JUMPS << 4 | 1))
    work[base + _LAST] = _TEXT
    over = 0
    if leaves:
        way = int(read(work, ((about & 3) << 2) + _WAYS << 4 | 2))
        back = work[_FORMER]
        if way == 1:
            back = int(read(work, _DISTANCE_BLOCK << 4 | _INTEGER))
        elif way:
            slot = int(read(work, _SLOT_TREE << 4 | 6)) + _SLOTS_AT
            back = work[_TOTAL] - ptr16(work)[slot] & 0xFFFF
        if way == 1 and back <= 0 and back > -32:
            over = 64
            if not back:
                return over
            size = int(spell(window, work, 0 - back << 8 | lone))
        elif back <= 0 or back > work[_REACH]:
            work[base + _FAULT] = _TOO_FAR
            return 0
        elif way == 3:
            size = int(_copy(window, work, back))
        else:
            work[base + _FORMER] = distance
            work[base + _DISTANCE] = back ^ 1
            work[base + _LAST] = _JUMP
            return 0
    elif usual or about & 1 and int(read(work, trees + _IS_NUMBER << 4 | 1)):
        size = int(number(window, work, span << 1 | usual))
        if size >> 8:
            size = int(spell(window, work, size & 127))
        else:
            work[base + _LAST] = _NUMBER
    else:
        size = int(spell(window, work, lone))
    if size > 32:
        work[base + _FAULT] = _TOO_LONG
    if work[_FAULT]:
        return 0

    # Text stays aligned by its separators.
    if size >> 2:
        _note(window, work, pos << 6 | size)
    end = window[pos + size - 1]
    if end == window[pos - distance + span - 1] and end > 8 and end < 128:
        distance += size - span
        work[base + _DISTANCE] = (distance if distance < work[_REACH] else work[_REACH]) ^ 1
    return over | size


@micropython.viper
def _copy(window: ptr8, work: ptr32, back: int) -> int:
    """Copy the field that is `back` bytes before, and return its size."""
    classes = ptr8(CLASSES)
    pos = work[_POS]
    size = seen = 0
    kind = 1
    while kind and size < back and size < 32 and (size != 8 or seen != 1):
        byte = window[pos + size] = window[pos + size - back]
        kind = classes[byte]
        seen |= kind
        size += 1
    return size
