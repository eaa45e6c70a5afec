"""Chooses how to tell a field that differs from its pattern. fields.py describes `work`.

The decoder asks in turn: is it a number in the usual form? Does it leave the pattern, by a jump, a
copy or the block's end? Is it a number in another form? If it is none of these, it is spelled.
"""

from ...runtime.port import const, micropython, ptr8, ptr16, ptr32
from .classes import CLASSES
from .looks import is_look_due
from .numbers import tell_number
from .references import better_reference
from .similar import better_distance

_IS_OVER = const(2)
_HERE = const(3)
_DISTANCE = const(4)
_LAST = const(5)
_COLUMN = const(6)
_LINE = const(7)
_TOTAL = const(9)
_SUFFIX_ADDED = const(10)
_LINE_ADDED = const(11)
_QUEUED = const(12)
_PATTERN = const(13)
_LIMIT = const(16)
_REACH = const(17)
_FORMER = const(26)
_SLOTS = const(210)

_TEXT = const(2)
_JUMP = const(3)

# The ways to leave the pattern.
_TO_FORMER = const(0)  # a jump to the distance before the last one
_TO_DISTANCE = const(1)  # a jump to any distance; or the block's end, if that is not positive
_TO_SLOT = const(2)
_COPY_SLOT = const(3)

_VALUE_AT = const(15)
_TREE_AT = const(4)
_YES = const(1 << _VALUE_AT)
_POSITIVE = const(9)
_NEGATIVE = const(10)
_SPELL = const(11)
_SPELL_LONE = const(12)

_JUMPS = const(382)
_WAYS = const(394)
_SLOT_TREE = const(406)
_DISTANCE_BLOCK = const(469)
_COLUMNS = const(559)
_COLUMN_CELLS = const(26)
_IS_USUAL = const(18)
_IS_NUMBER = const(19)
_LEAVES = const(20)

_NUMERIC = const(1)
_LETTER = const(8)

_LONGEST_FIELD = const(32)
_MOST_DIGITS = const(8)
_SLOTTED = const(4)  # bytes, from which a field has a slot
_LINE_OPENING = const(16)  # bytes after _LINE_ADDED, in which a like line may still be taken
_LOOK_SPACING = const(12)  # bytes between searches in binary data, whose fields are short

_TAB = const(9)
_DELETE = const(127)


@micropython.viper
def tell_change(window: ptr8, work: ptr32, span: int, opening: int, unrest: int) -> int:
    """Queue how the field at _HERE differs, and return its size. Or queue a jump, and return 0.

    `span`, `opening` and `unrest` are the reference's size, class and unrest.
    """
    index = ptr16(work)
    classes = ptr8(CLASSES)
    base = 0
    pos = work[_HERE]
    total = work[_TOTAL]
    may_leave = work[_LAST] != _JUMP
    work[base + _LAST] = _TEXT

    # Measure the field. The end of the data may cut it short, and so end the block.
    available = work[_LIMIT] - pos
    size = seen = 0
    is_cut = True
    while size < available:
        kind = classes[window[pos + size]]
        seen |= kind
        size += 1
        if not kind or size == _LONGEST_FIELD or size == _MOST_DIGITS and seen == _NUMERIC:
            is_cut = False
            break

    # Note it in its slot. If that leads to the same field, `copy` is the distance.
    slot = copy = 0
    if size >= _SLOTTED:
        mixed = size
        for at in range(pos, pos + 4):
            mixed = mixed * 33 + window[at]
            if seen & _LETTER:
                mixed += window[at + size - 4] << 3
        slot = ((mixed * 157) >> 6) & 63
        back = (total - index[_SLOTS + slot]) & 0xFFFF
        index[_SLOTS + slot] = total & 0xFFFF
        if may_leave and not is_cut and back >= size and back <= work[_REACH]:
            same = 0
            while same < size and window[pos + same] == window[pos + same - back]:
                same += 1
            if same == size:
                copy = back

    # Would another distance do better? A field that is no number suggests that the match is lost.
    jump = 0
    if may_leave and not is_cut:
        is_lost = (seen & _LETTER) != 0 or (classes[window[pos]] & _NUMERIC) == 0
        if not is_lost and int(is_look_due(work)):
            jump = int(better_reference(window, work, size, copy))
        is_likely = is_lost or total - work[_LINE_ADDED] < _LINE_OPENING
        is_due = span >= _SLOTTED or total - work[_SUFFIX_ADDED] >= _LOOK_SPACING
        if not jump and (total == work[_LINE] or is_likely and is_due):
            jump = int(better_distance(window, work, is_lost, copy if seen & _LETTER else 0))
            if jump < size:  # its reference would be cut short, and have another slot
                jump = 0

    # Tell it as a number, or else say that it is none, and whether the pattern is left.
    column_cells = work[_COLUMN] * _COLUMN_CELLS + _COLUMNS
    if not may_leave:
        leaving_tree = 0
    elif opening == _NUMERIC:
        leaving_tree = column_cells + _LEAVES + (unrest >> 1)
    else:
        leaving_tree = _JUMPS + unrest * 3 + opening
    told = 0
    if opening == _NUMERIC and not jump and not is_cut:
        told = int(tell_number(window, work, span, size, copy != 0, leaving_tree))
    queued = work[_QUEUED]
    if not told:
        if opening == _NUMERIC:
            work[queued] = ((column_cells + _IS_USUAL) << _TREE_AT) | 1
            queued += 1
        if jump or copy or is_cut:
            work[queued] = (leaving_tree << _TREE_AT) | (_YES | 1)
            work[base + _QUEUED] = queued + 1
            if is_cut:
                _end_block(work, opening, size)
            else:
                _leave(work, opening, jump, copy, slot)
                told = size
            queued = work[_QUEUED]
        else:
            if may_leave:
                work[queued] = (leaving_tree << _TREE_AT) | 1
                queued += 1
            if opening == _NUMERIC:
                work[queued] = ((column_cells + _IS_NUMBER) << _TREE_AT) | 1
                queued += 1

    # Spell what is left.
    if told < size:
        spelling = _SPELL_LONE if span == 1 and not told else _SPELL
        work[queued] = ((size - told) << _VALUE_AT) | spelling
        work[queued + 1] = pos + told
        work[queued + 2] = work[_PATTERN]
        queued += 3
    work[base + _QUEUED] = queued
    if jump:
        return 0

    # Text stays aligned by its separators, and binary records by their size.
    distance = work[_DISTANCE]
    ending = window[pos + size - 1]
    if size and ending == window[pos - distance + span - 1]:
        if ending >= _TAB and ending <= _DELETE:
            distance += size - span
            work[base + _DISTANCE] = distance if distance < work[_REACH] else work[_REACH]
    return size


@micropython.viper
def _leave(work: ptr32, opening: int, jump: int, copy: int, slot: int) -> object:
    """Queue a jump to the distance `jump`, and take it. If that is 0, queue a copy."""
    base = 0
    queued = work[_QUEUED] + 1
    if jump and jump == work[_FORMER]:
        way = _TO_FORMER
    elif jump and jump != copy:
        way = _TO_DISTANCE
        work[queued] = (_DISTANCE_BLOCK << _TREE_AT) | _POSITIVE
        work[queued + 1] = jump
        queued += 2
    else:
        way = _TO_SLOT if jump else _COPY_SLOT
        work[queued] = (slot << _VALUE_AT) | (_SLOT_TREE << _TREE_AT | 6)
        queued += 1
    work[work[_QUEUED]] = (way << _VALUE_AT) | ((_WAYS + (opening << 2)) << _TREE_AT) | 2
    work[base + _QUEUED] = queued
    if jump:
        work[base + _FORMER] = work[_DISTANCE]
        work[base + _DISTANCE] = jump
        work[base + _LAST] = _JUMP


@micropython.viper
def _end_block(work: ptr32, opening: int, size: int) -> object:
    """Queue that the block ends after `size` more bytes, as a distance of minus that."""
    base = 0
    queued = work[_QUEUED]
    work[queued] = (_TO_DISTANCE << _VALUE_AT) | ((_WAYS + (opening << 2)) << _TREE_AT) | 2
    work[queued + 1] = (_DISTANCE_BLOCK << _TREE_AT) | _NEGATIVE
    work[queued + 2] = size
    work[base + _QUEUED] = queued + 3
    work[base + _IS_OVER] = 1
