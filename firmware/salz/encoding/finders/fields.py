"""Walks a match a field at a time, and queues the choices that say how each field differs.

A field is a run of digits, letters and `_.-` or CR, with the one separator that ends it. It also
ends at 32 bytes, or at eight that are all digits.

The field at the current distance is the reference. A step says that the next field is the SAME as
it, or its NUMBER plus a change, or TEXT; or else it takes a JUMP to another distance.

    fields.py       takes each step, and tells a field that is the same
    changes.py      chooses how to tell one that is not
    numbers.py      tells it as a number
    similar.py      finds a distance to jump to, by the bytes that match
    references.py   finds one for a number, by what the next fields would cost
    prices.py       estimates that cost
    looks.py        says when references.py is worth its time

docs/format.md is the specification, and coders/trees.py describes the queue. These modules share
`work`, which is [cells][queue][slots][unrests][suffixes]. The last three are 16-bit entries, and
go by the name `index`. A store to a cell adds `base`, which is 0, to avoid a fault in an old viper.
"""

from ...runtime.port import const, micropython, ptr8, ptr16, ptr32
from .changes import tell_change
from .classes import CLASSES
from .similar import add_suffix

# Cells of the Encoder's state.
_POS = const(0)
_END = const(1)
_STOP = const(2)
_COUNT = const(4)
_NEXT = const(5)
_RING = const(25)  # the places that have an unrest, less 1

# Cells of `work`. The first two are the Encoder's, and the other modules have those not named here.
_IS_OVER = const(2)  # the block's end is queued
_HERE = const(3)  # where the next field begins, in the window
_DISTANCE = const(4)
_LAST = const(5)  # the last step
_COLUMN = const(6)  # one of 16: a count of the line's fields so far, mixed with its words
_LINE = const(7)  # _TOTAL where the line began,
_PREVIOUS = const(8)  # and where the line before did
_TOTAL = const(9)  # bytes in the segment before _HERE
_LINE_ADDED = const(11)  # _TOTAL where a line's start last became a suffix
_QUEUED = const(12)  # the end of the queue
_PATTERN = const(13)  # where the field is told against: the reference, or a newer one like it
_SPARE = const(15)  # where the window has a few bytes that are never filled
_LIMIT = const(16)  # the end of the data
_LIKE = const(24)  # two distances, to lines that begin as this one does
_QUEUE = const(63)
_BRIM = const(87)  # leaves room for a step, and for the block's end

# Entries of `index`.
_SLOTS = const(210)  # _TOTAL where a field with each hash last began
_UNRESTS = const(274)  # two bits a place: how much the field there, and its references, changed

_SAME = const(0)
_JUMP = const(3)

# An entry of the queue is value << _VALUE_AT | tree << _TREE_AT | its width in bits.
_VALUE_AT = const(15)
_TREE_AT = const(4)
_YES = const(1 << _VALUE_AT)

# Where trees start in the model.
_ENDS = const(332)
_CHANGES = const(334)
_COLUMNS = const(559)
_COLUMN_CELLS = const(26)
_HAS_CHANGED = const(22)  # within a column's cells

_NUMERIC = const(1)
_WORDY = const(2)
_LETTER = const(8)

_LONGEST_FIELD = const(32)
_MOST_DIGITS = const(8)
_LONG_NUMBER = const(7)  # bytes, from which a number may have a newer pattern
_LINE_SPACING = const(32)  # bytes between the starts of lines that become suffixes
_CHECKSUM_FIELD = const(3)  # two digits and a separator
_LONGEST_SENTENCE = const(128)

_NEWLINE = const(10)
_DOLLAR = const(36)
_STAR = const(42)
_ZERO = const(48)
_NINE = const(57)
_CAPITAL_A = const(65)


@micropython.viper
def find(window: ptr8, work: ptr32, state: ptr32) -> object:
    """Take steps from _POS, until _STOP or the queue is full. At _END, end the block."""
    index = ptr16(work)
    classes = ptr8(CLASSES)
    base = 0
    pos = state[_POS]
    limit = work[base + _LIMIT] = state[_END]
    work[base + _IS_OVER] = 0
    queued = _QUEUE
    while True:
        total = work[_TOTAL]
        if total == work[_LINE] and total - work[_LINE_ADDED] >= _LINE_SPACING:
            work[base + _LINE_ADDED] = total
            add_suffix(window, work, pos, _LIKE)

        # Measure the reference. `seen` gathers the classes of its bytes.
        reference = pos - work[_DISTANCE]
        longest = work[_DISTANCE] if work[_DISTANCE] < _LONGEST_FIELD else _LONGEST_FIELD
        seen = kind = classes[window[reference]]
        opening = kind & (_NUMERIC | _WORDY)
        span = 1
        while kind and span < longest and (span != _MOST_DIGITS or seen != _NUMERIC):
            kind = classes[window[reference + span]]
            seen |= kind
            span += 1

        # A long number from an older line, or a checksum, may have a better pattern.
        pattern = reference
        origin = total - work[_DISTANCE]
        if span >= _LONG_NUMBER:
            if origin < work[_PREVIOUS] and not seen & _LETTER and work[_LAST] != _JUMP:
                pattern = int(_newest_like(window, work, pos, span))
        elif span == _CHECKSUM_FIELD and window[pos - 1] == _STAR:
            pattern = int(_checksum(window, work, pos))

        # Queue whether the field differs from its pattern, and if so how.
        ring_place = origin & state[_RING]
        unrest = (index[_UNRESTS + (ring_place >> 3)] >> ((ring_place & 7) << 1)) & 3
        if opening == _NUMERIC and work[_LAST] != _JUMP:
            tree = work[_COLUMN] * _COLUMN_CELLS + unrest + (_COLUMNS + _HAS_CHANGED)
        else:
            tree = ((unrest << 2) + work[_LAST]) * 3 + opening + _CHANGES
        size = 0
        if pos + span <= limit:
            while size < span and window[pos + size] == window[pattern + size]:
                size += 1
        if size == span:
            work[queued] = (tree << _TREE_AT) | 1
            queued += 1
            work[base + _LAST] = _SAME
            unrest = unrest - 1 if unrest else 0
        else:
            work[queued] = (tree << _TREE_AT) | (_YES | 1)
            work[base + _QUEUED] = queued + 1
            work[base + _HERE] = pos
            # A checksum lies beyond `pos`, and is of no more use once it has missed.
            work[base + _PATTERN] = pattern if pattern < pos else reference
            size = int(tell_change(window, work, span, opening, unrest))
            queued = work[_QUEUED]
            unrest = 3 if unrest else 2

        # Move past the field. A jump has none.
        if size:
            ring_place = total & state[_RING]
            entry = _UNRESTS + (ring_place >> 3)
            shift = (ring_place & 7) << 1
            index[entry] = (index[entry] & ((3 << shift) ^ 0xFFFF)) | (unrest << shift)
            column = work[_COLUMN] + 1
            if window[pos] > _NINE and size > 1:  # a word has a say in the next field's column
                column += window[pos] + 3 * window[pos + size - 2]
            work[base + _COLUMN] = column & 15
            work[base + _TOTAL] = total + size
            pos += size
            if window[pos - 1] == _NEWLINE:
                _end_line(work, queued, pos == limit)
                queued += 1
        if work[_IS_OVER] or pos < limit and (pos >= state[_STOP] or queued >= _BRIM):
            break
    state[base + _POS] = pos
    state[base + _NEXT] = _QUEUE
    state[base + _COUNT] = queued


@micropython.viper
def _end_line(work: ptr32, entry: int, ends_block: bool) -> object:
    base = 0
    work[base + _PREVIOUS] = work[_LINE]
    work[base + _LINE] = work[_TOTAL]
    work[base + _COLUMN] = 0
    work[base + _IS_OVER] = int(ends_block)
    work[base + entry] = (int(ends_block) << _VALUE_AT) | (_ENDS << _TREE_AT | 1)


@micropython.viper
def _newest_like(window: ptr8, work: ptr32, pos: int, span: int) -> int:
    """Return the place of the newest number with the reference's slot and first two bytes."""
    index = ptr16(work)
    reference = pos - work[_DISTANCE]
    mixed = span
    for at in range(reference, reference + 4):
        mixed = mixed * 33 + window[at]
    slot = _SLOTS + (((mixed * 157) >> 6) & 63)
    newer = pos - ((work[_TOTAL] - index[slot]) & 0xFFFF)
    index[slot] = work[_TOTAL] & 0xFFFF
    if newer > reference and newer + span <= pos:
        if window[newer] == window[reference] and window[newer + 1] == window[reference + 1]:
            return newer
    return reference


@micropython.viper
def _checksum(window: ptr8, work: ptr32, pos: int) -> int:
    """Return the pattern after a star. In an NMEA sentence that is its checksum, put at _SPARE."""
    reference = pos - work[_DISTANCE]
    length = work[_TOTAL] - work[_LINE]
    if length < 2 or length > _LONGEST_SENTENCE or window[pos - length] != _DOLLAR:
        return reference
    parity = 0
    for at in range(pos - length + 1, pos - 1):
        parity ^= window[at]
    high = parity >> 4
    low = parity & 15
    spare = work[_SPARE]
    window[spare] = high + (_ZERO if high < 10 else _CAPITAL_A - 10)
    window[spare + 1] = low + (_ZERO if low < 10 else _CAPITAL_A - 10)
    window[spare + 2] = window[reference + 2]
    return spare
