"""Looks for a better reference for a number that has changed. fields.py describes `work`.

The number may be the kind of its line, such as a CAN id, and then a line of that kind is better.
In a wide row, such as a spectrum, a field just before it may be better than the row above.
"""

from ...runtime.port import const, micropython, ptr8, ptr32
from .classes import CLASSES
from .looks import doubt, is_adrift, note_look
from .prices import price

_HERE = const(3)
_DISTANCE = const(4)
_LINE = const(7)
_PREVIOUS = const(8)
_TOTAL = const(9)
_REACH = const(17)

# The references to try, in order. After these come the fields before this one in its row.
_TRY_SLOT = const(0)  # the same number, where its slot leads
_TRY_KIND = const(1)  # the same number, in this column of an earlier line
_TRY_ABOVE = const(2)  # this column of the line before
_MOST_FIELDS_BACK = const(4)

# In bits.
_SLOT_PRICE = const(6)  # of a jump by a slot
_JUMP_PRICE = const(10)  # of any other
_PRICELESS = const(999)

_KIND_OPENING = const(32)  # bytes at a line's start, in which its kind may begin
_KIND_REACH = const(2048)  # bytes that are searched for a line of that kind
_ROW_REACH = const(64)  # bytes that are searched for the fields before this one
_NEWLINE = const(10)


@micropython.viper
def better_reference(window: ptr8, work: ptr32, size: int, copy: int) -> int:
    """Return a distance that is worth a jump from the number at _HERE, or 0.

    `size` is that of its field, and `copy` the distance that its slot gives to the same, or 0.
    """
    # Where text differs ahead, similar.py will jump. But a new row must first find the one above.
    current = work[_DISTANCE]
    staying = int(price(window, work, current, _PRICELESS))
    may_jump = staying < _PRICELESS or int(is_adrift(work)) != 0

    # A try costs its jump, and the fields ahead. The cheapest wins, if it beats staying.
    least = staying - int(doubt(work))
    winner = 0
    if may_jump and least > _SLOT_PRICE:
        for attempt in range(_TRY_ABOVE + _MOST_FIELDS_BACK + 1):
            cost = _JUMP_PRICE
            if attempt == _TRY_SLOT:
                distance = copy
                cost = _SLOT_PRICE
            elif least <= _JUMP_PRICE:
                break
            elif attempt == _TRY_KIND:
                distance = int(_to_same_kind(window, work, size))
            elif attempt == _TRY_ABOVE:
                distance = int(_to_above(window, work))
            else:
                distance = int(_to_field_before(window, work, attempt - _TRY_ABOVE))
            if distance >= size and distance != current:
                cost += int(price(window, work, distance, least - cost))
                if cost < least:
                    least = cost
                    winner = distance
    note_look(work, winner != 0)
    return winner


@micropython.viper
def _to_same_kind(window: ptr8, work: ptr32, size: int) -> int:
    """Return the distance to the newest line's field that equals this one in its column, or 0."""
    pos = work[_HERE]
    line = pos - (work[_TOTAL] - work[_LINE])
    if pos - line >= _KIND_OPENING:
        return 0
    reach = work[_REACH] if work[_REACH] < _KIND_REACH else _KIND_REACH
    oldest = pos - (reach if reach < work[_TOTAL] else work[_TOTAL])
    separators = int(_count_separators(window, line, pos))
    start = line - 1
    while start > oldest:
        if window[start - 1] == _NEWLINE:
            other = int(_past_separators(window, start, line, separators))
            same = 0
            while same < size and window[other + same] == window[pos + same]:
                same += 1
            if same == size:
                return pos - other
        start -= 1
    return 0


@micropython.viper
def _to_above(window: ptr8, work: ptr32) -> int:
    """Return the distance to this column of the line before, or 0."""
    if work[_TOTAL] - work[_PREVIOUS] > work[_REACH]:
        return 0
    pos = work[_HERE]
    line = pos - (work[_TOTAL] - work[_LINE])
    previous = pos - (work[_TOTAL] - work[_PREVIOUS])
    separators = int(_count_separators(window, line, pos))
    above = int(_past_separators(window, previous, line, separators))
    return pos - above if above < line else 0


@micropython.viper
def _to_field_before(window: ptr8, work: ptr32, count: int) -> int:
    """Return the distance to the field that is `count` before this one in its line, or 0."""
    classes = ptr8(CLASSES)
    pos = work[_HERE]
    length = work[_TOTAL] - work[_LINE]
    for distance in range(1, (length if length < _ROW_REACH else _ROW_REACH) + 1):
        if not classes[window[pos - distance - 1]]:
            count -= 1
            if not count:
                return distance
    return 0


@micropython.viper
def _count_separators(window: ptr8, start: int, stop: int) -> int:
    classes = ptr8(CLASSES)
    count = 0
    for at in range(start, stop):
        if not classes[window[at]]:
            count += 1
    return count


@micropython.viper
def _past_separators(window: ptr8, start: int, stop: int, count: int) -> int:
    """Return the place after `count` separators from `start`, or `stop` if there are fewer."""
    classes = ptr8(CLASSES)
    at = start
    while count and at < stop:
        if not classes[window[at]]:
            count -= 1
        at += 1
    return at
