"""Walks a match a field at a time, and queues the choices that say how each field differs.

The field at the current distance is the reference. The next field is the SAME as it, or its
NUMBER plus a change, or TEXT; or else the walk first takes a JUMP to another distance.
docs/format.md is the specification, and coders/trees.py describes the queue.
"""

from ...runtime.port import const, micropython, ptr8, ptr16, ptr32
from .similar import choose, look, update  # noqa: F401

_POS = const(0)
_END = const(1)
_STOP = const(2)
_COUNT = const(4)
_NEXT = const(5)
_RING = const(25)  # the places that have an unrest, less 1

# Cells of `work`, which spare calls their arguments. The first three are the driver's.
_HERE = const(3)  # where the next field begins
_DISTANCE = const(4)
_LAST = const(5)  # the last step
_COLUMN = const(6)
_LINE = const(7)  # _TOTAL where the line began,
_PREVIOUS = const(8)  # and the line before
_TOTAL = const(9)  # bytes in the segment
_LOOKED = const(10)  # _TOTAL when the suffix array was last used,
_NOTED = const(11)  # and last given the start of a line
_QUEUED = const(12)  # the end of the queue
_PATTERN = const(13)  # where the field is told against: the reference, or a newer one like it
_ABOUT = const(14)  # its size, and two bits each of the last step, its unrest and its class
_SPARE = const(15)  # where the window has a few bytes that are never filled
_LIMIT = const(16)  # the end of the data
_REACH = const(17)  # the longest distance
_TRIES = const(21)  # eight distances, for similar.choose
_LIKE = const(24)
_FORMER = const(26)  # the distance before the last jump, or 0
_DELTAS = const(29)  # for each column, its last change << 2 | how steady that is
_QUEUE = const(45)
_BRIM = const(89)  # leaves room for two steps

# The rest of `work` is the index, in entries of 16 bits. An argument costs each call 200 cycles.
_SLOTS = const(210)  # _TOTAL where a field with each hash last began
_UNREST = const(274)  # two bits a place: how much the field there, and its references, changed

_SAME = const(0)
_NUMBER = const(1)
_TEXT = const(2)
_JUMP = const(3)

_INTEGER = const(8)
_SPELL = const(9)
_YES = const(1 << 15)

# Where trees start in the model, after the coder's own.
_ENDS = const(332)  # and 333 is for packets
_CHANGES = const(334)
_JUMPS = const(382)
_WAYS = const(394)
_SLOT_TREE = const(406)
_DISTANCE_BLOCK = const(469)
_DECIMALS = const(487)
_ODDITIES = const(551)
_COLUMNS = const(559)  # 26 cells each: an integer's block, and then these
_IS_USUAL = const(18)  # a number in the form of its pattern
_IS_NUMBER = const(19)
_HAS_JUMP = const(20)
_HAS_CHANGED = const(22)

# For each byte: 0 is a separator, 1 a digit, 2 a point or a CR, 5 a minus and 10 (\n) a letter.
_CLASSES = (
    b"\0\0\0\0\0\0\0\0\0\0\0\0\0\2\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0"
    b"\0\0\0\0\0\0\0\0\0\0\0\0\0\5\2\0\1\1\1\1\1\1\1\1\1\1\0\0\0\0\0\0"
    b"\0\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\0\0\0\0\n"
    b"\0\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\0\0\0\0\0"
    b"\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0"
    b"\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0"
    b"\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0"
    b"\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0"
)


@micropython.viper
def find(
    window: ptr8, at: int, work: ptr32, no_index: object, state: ptr32, tokens: ptr32
) -> object:
    """All before `pos` is queued. Each turn takes one step, and `at` runs along a field."""
    work = tokens
    index = ptr16(tokens)
    classes = ptr8(_CLASSES)
    base = 0
    pos = at
    limit = work[base + _LIMIT] = state[_END]
    queued = _QUEUE
    total = work[_TOTAL]
    column = work[_COLUMN]
    step = work[_LAST]
    while True:
        work[base + _HERE] = pos
        work[base + _TOTAL] = total
        if not total - work[_LINE] and (total - work[_NOTED]) >> 5:
            look(window, work, _LIKE)

        # Measure the reference. A long number or a checksum may have a better pattern.
        at = pattern = pos - work[_DISTANCE]
        seen = kind = classes[window[at]]
        context = kind & 3
        at += 1
        while kind and pos - at and at - pattern - 32 and at - pattern - 8 | seen - 1:
            kind = classes[window[at]]
            seen |= kind
            at += 1
        span = at - pattern
        spot = total - work[_DISTANCE]
        if (6 - span & seen - 8 & spot - work[_PREVIOUS] & step - _JUMP) >> 24:
            slot = span
            at = pattern
            while at - pattern - 4:
                slot = slot * 33 + window[at]
                at += 1
            slot = (slot * 157 >> 6 & 63) + _SLOTS
            back = total - index[slot] & 0xFFFF
            index[slot] = total & 0xFFFF
            if (span - 1 - back & back - work[_DISTANCE]) >> 16:
                at = pos - back
                if not window[at] - window[pattern] | window[at + 1] - window[pattern + 1]:
                    pattern = at
        elif not span - 3 | window[pos - 1] - 42:
            pattern = int(_checksum(window, work))

        # Queue whether the field is the same.
        spot &= state[_RING]
        unrest = index[(spot >> 3) + _UNREST] >> (spot + spot & 14) & 3
        if context & 1 and step - _JUMP:
            tree = column * 26 + unrest + (_COLUMNS + _HAS_CHANGED)
        else:
            tree = (unrest << 2 | step) * 3 + context + _CHANGES
        at = 0
        if not limit - pos - span >> 16:
            while span - at and not window[pos + at] - window[pattern + at]:
                at += 1
        outcome = span
        work[queued] = tree << 4 | 1
        queued += 1
        if span - at:
            work[base + _QUEUED] = queued
            work[base + _COLUMN] = column
            work[base + _PATTERN] = pattern
            work[base + _ABOUT] = ((span << 2 | step) << 2 | unrest) << 2 | context
            outcome = int(_change(window, work))
            queued = work[_QUEUED]
            unrest = 4 if unrest else 3
        step = outcome >> 6 & 3

        # Move past the field.
        if outcome & 63:
            place = total & state[_RING]
            shift = place + place & 14
            cell = (place >> 3) + _UNREST
            index[cell] ^= (index[cell] >> shift & 3 ^ (unrest and unrest - 1)) << shift
            at = pos + (outcome & 63) - 1
            if 57 - window[pos] >> 8 and at - pos:
                column += window[at - 1] * 3 + window[pos]
            column = column + 1 & 15
            total += outcome & 63
            pos = at + 1
            if not window[at] - 10:
                work[base + _PREVIOUS] = work[_LINE]
                work[base + _LINE] = total
                column = 0
                work[queued] = (limit - pos - 1 >> 15 & _YES) | (_ENDS << 4 | 1)
                queued += 1
                if not limit - pos:
                    break
        if outcome >> 8 or not (pos - state[_STOP] & queued - _BRIM) >> 16 and limit - pos:
            break
    work[base + _TOTAL] = total
    work[base + _COLUMN] = column
    work[base + _LAST] = step
    state[base + _POS] = pos
    state[base + _NEXT] = _QUEUE
    state[base + _COUNT] = queued


@micropython.viper
def _checksum(window: ptr8, work: ptr32) -> int:
    """Return the pattern after a star: in an NMEA sentence, the right checksum at _SPARE."""
    spare = work[_SPARE]
    star = work[_HERE] - 1
    reference = star + 1 - work[_DISTANCE]
    at = star + 1 - work[_TOTAL] + work[_LINE]
    if (star - at - 1 | star - at) >> 7 or window[at] - 36:
        return reference
    parity = 0
    while star - at - 1:
        at += 1
        parity ^= window[at]
    window[spare] = (159 - parity >> 8 & 7) + (parity >> 4) + 48
    window[spare + 1] = (9 - (parity & 15) >> 8 & 7) + (parity & 15) + 48
    window[spare + 2] = window[reference + 2]
    return spare


@micropython.viper
def _change(window: ptr8, work: ptr32) -> int:
    """Queue how the field differs from its pattern, or else a jump.

    Returns ends the block << 8 | step << 6 | the field's size, which is 0 after a jump.
    """
    pos = work[_HERE]
    index = ptr16(work)
    base = 0
    about = work[_ABOUT]
    span = about >> 6
    free = about >> 4 & 3 ^ _JUMP  # to jump or copy
    reference = pos - work[_DISTANCE]
    if pos - work[_PATTERN] >> 16:  # a wrong checksum
        work[base + _PATTERN] = reference
    queued = first = work[_QUEUED]
    work[queued - 1] |= _YES

    # Measure the field, which the end of the data may cut short.
    classes = ptr8(_CLASSES)
    size = seen = 0
    cut = 1
    while cut and work[_LIMIT] - pos - size:
        kind = classes[window[pos + size]]
        seen |= kind
        size += 1
        if not (kind and size - 32 and size - 8 | seen - 1):
            cut = 0

    # Has the same field been seen lately?
    known = 0
    slot = size
    if size >> 2:
        at = pos
        while at - pos - 4:
            slot = window[at + size - 4] * (seen & 8) + slot * 33 + window[at]
            at += 1
        slot = slot * 157 >> 6 & 63
        back = work[_TOTAL] - index[slot + _SLOTS] & 0xFFFF
        index[slot + _SLOTS] = work[_TOTAL] & 0xFFFF
        if free and not (back - size | work[_REACH] - back) >> 16 | cut:
            at = pos
            while pos + size - at and not window[at] - window[at - back]:
                at += 1
            known = 0 if pos + size - at else back

    # Would another distance do better? Binary data is asked only every twelve bytes.
    target = 0
    lost = seen & 8 or classes[window[pos]] & 1 ^ 1
    since = work[_TOTAL] - work[_LINE]
    if free and not cut and (lost or not since or not work[_TOTAL] - work[_NOTED] >> 4):
        if span >> 2 or not since or work[_LOOKED] + 11 - work[_TOTAL] >> 24:
            work[base + _TRIES] = pos - work[_PATTERN]
            work[base + (_TRIES + 1)] = seen & 8 and known
            target = int(choose(window, work, lost))
            if target - size >> 16:  # its reference would be cut short, and have another slot
                target = 0

    # A number, unless a copy is cheaper. Its first choice says that it is usual, or comes to that.
    told = 0  # as _number returns it
    leave = (about >> 2 & 3) * 3 + (about & 3) + _JUMPS
    if about & 1:
        trees = work[_COLUMN] * 26 + _COLUMNS
        work[queued] = trees + _IS_USUAL << 4 | 1
        queued += 1
        leave = trees + (about >> 3 & 1) + _HAS_JUMP
    leaving = queued
    if free:
        work[queued] = leave << 4 | 1
        queued += 1
    if about & 1 and not target | cut:
        work[base + _QUEUED] = queued
        told = int(_number(window, work, first << 7 | size << 1 | (known and 1)))
        queued = work[_QUEUED]

    # The ways out: 0 the former distance, 1 a new one or the block's end, 2 a slot's, 3 a copy.
    if target | cut or known and not told:
        work[leaving] |= _YES
        queued = leaving + 3
        work[leaving + 2] = (slot << 11 | _SLOT_TREE) << 4 | 6
        way = 2 if target else 3
        if target and not target - work[_FORMER]:
            way = 0
            queued -= 1
        elif cut or target and target - known:
            way = 1
            work[leaving + 2] = cut << 20 | (_DISTANCE_BLOCK << 4 | _INTEGER)
            work[queued] = target or size
            queued += 1
        work[leaving + 1] = (way << 11 | ((about & 3) << 2) + _WAYS) << 4 | 2
        told = (cut ^ 1) * size << 6

    # Spell what is left.
    left = size - (told >> 6 & 63)
    if left:
        lone = 0 if span - 1 | told else 64
        work[queued] = (pos + size - left << 9 | lone | left) << 4 | _SPELL
        work[queued + 1] = work[_PATTERN] + (told & 63)
        queued += 2
    work[base + _QUEUED] = queued

    # Text stays aligned by its separators, and binary records by their size.
    distance = pos - reference
    end = window[pos + size - 1]
    outcome = (cut << 2 | _TEXT - (told >> 12)) << 6 | size
    if target:
        work[base + _FORMER] = distance
        distance = target
        outcome = _JUMP << 6
    elif size and not end - window[reference + span - 1] | (end - 9 | 127 - end) >> 8:
        distance += size - span
    work[base + _DISTANCE] = work[_REACH] if work[_REACH] - distance >> 16 else distance
    return outcome


@micropython.viper
def _number(window: ptr8, work: ptr32, given: int) -> int:
    """Queue the field as the pattern's number plus a change, if that can be and is worth it.

    `given` is the entry that says it is usual << 7 | the field's size << 1 | a copy could be made.
    Returns all is told << 12 | bytes told << 6 | the pattern's bytes that they replace, or 0.
    """
    # Read the pattern's number, and then the field's. A form is
    # size << 12 | negative << 11 | padded << 10 | width << 4 | decimals, or 0 for no number.
    start = work[_PATTERN]
    stop = start + (work[_ABOUT] >> 6)
    new = value = old_stop = 0
    while True:
        old = new
        before = value
        end = stop
        if (
            start + 7 - end >> 16
            and not window[end - 2] - 48 | window[end - 3] - 48 | window[end - 4] - 48
        ):
            end -= 4  # as when milliseconds are written as microseconds
        at = first = start if window[start] - 45 else start + 1
        value = point = 0
        while (at - end & value - 10_000_000) >> 30:
            digit = window[at] - 48
            if not (digit | 9 - digit) >> 8:
                value = value * 10 + digit
            elif point or digit + 2 or not at - first:
                break
            else:
                point = at
                if at + 16 - end >> 16:
                    end = at + 16
            at += 1
        width = (point or at) - first
        decimals = point and at - point - 1
        if point and not decimals:
            at -= 1
        padded = 64 if width >> 1 and not window[first] - 48 else 0
        new = width and (((at - start << 1) + first - start << 7 | padded | width) << 4 | decimals)
        if old_stop:
            break
        old_stop = stop
        start = work[_HERE]
        stop = start + (given >> 1 & 63)

    # What follows the number is its tail. Only after a fraction may that differ.
    tail = work[_PATTERN] + (old >> 12)
    unlike = stop - at - old_stop + tail
    while stop - at and not unlike:
        unlike = window[at] - window[tail]
        at += 1
        tail += 1
    widening = width - (old >> 4 & 63)
    misfit = padded and widening or old >> 10 & 1 and widening >> 8  # zeros would not be as many
    told = 0
    if old and new and (value or not first - start) and (decimals or not unlike) and not misfit:
        told = new >> 12 << 6 | old >> 12 if unlike else 64 + stop - start << 6

    # The change, in units of the new last decimal. A steady column is expected to repeat its last.
    places = old & 15
    while places - decimals:
        if places - decimals >> 8:
            before = before * 10 if before - 10_000_000 >> 30 else 0
            places += 1
        else:
            before //= 10
            places -= 1
    change = (0 - value if first - start else value) + (before if old >> 11 & 1 else 0 - before)
    cell = work[_COLUMN] + _DELTAS
    steadiness = work[cell] & 3
    surprise = change + (1 << 28) - (work[cell] >> 2 ^ 1 << 28)
    error = surprise if steadiness >> 1 else change
    magnitude = 0 - error if error >> 30 else error
    trees = work[_COLUMN] * 26 + _COLUMNS << 4
    queued = work[_QUEUED]
    work[queued] = trees + (_IS_NUMBER << 4 | 1)
    queued += 1
    if given & 1 and magnitude >> 5:
        told = 0
    if told:
        # Is the surprise under half the change? Then these two differ in sign, and neither is 0.
        above = change + surprise + surprise
        below = surprise + surprise - change
        if (above ^ below) >> 30 and above and below:
            steadiness += steadiness - 3 >> 8 & 1
        elif steadiness:
            steadiness -= 1
        work[cell] = (change & 0x1FFFFFFF) << 2 | steadiness
        oddity = (padded >> 5 & (old >> 9 ^ 2)) | told >> 12 ^ 1
        rescaled = 4 if old & 15 ^ decimals else 0
        if oddity | rescaled:
            work[queued] = (decimals << 11 | (old << 4 & 48) + _DECIMALS) << 4 | 4
            work[queued + 1] = (oddity << 11 | rescaled + _ODDITIES) << 4 | 2
            work[queued - 1] |= _YES
            queued += 2
        else:
            queued = (given >> 7) + 1
            work[queued - 1] |= _YES
        work[queued] = (error >> 30 & 32 | decimals * 13 >> 2 & 15) << 15 | trees | _INTEGER
        work[queued + 1] = magnitude
        queued += 2
    base = 0
    work[base + _QUEUED] = queued
    return told
