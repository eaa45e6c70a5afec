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
            elif attempt <= _TRY_ABOVE:
                distance = int(_to_earlier_line(window, work, size if attempt == _TRY_KIND else 0))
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
def _to_earlier_line(window: ptr8, work: ptr32, size: int) -> int:
    """Return the distance to this column of an earlier line, or 0.

    That is the newest line that has the same `size` bytes there. With none, it is the line before.
    """
    classes = ptr8(CLASSES)
    pos = work[_HERE]
    line = pos - (work[_TOTAL] - work[_LINE])
    reach = work[_REACH] if work[_REACH] < work[_TOTAL] else work[_TOTAL]
    if size and reach > _KIND_REACH:
        reach = _KIND_REACH
    if size and pos - line >= _KIND_OPENING or work[_TOTAL] - work[_PREVIOUS] > reach:
        return 0
    separators = 0
    for at in range(line, pos):
        if not classes[window[at]]:
            separators += 1

    start = pos - (work[_TOTAL] - work[_PREVIOUS])
    while start >= pos - reach:
        # Go to this column of the line at `start`, and compare.
        other = start
        left = separators
        while left and other < line:
            if not classes[window[other]]:
                left -= 1
            other += 1
        same = 0
        while same < size and window[other + same] == window[pos + same]:
            same += 1
        if same == size:
            return pos - other if other < line else 0

        start -= 1
        while start > pos - reach and window[start - 1] != _NEWLINE:
            start -= 1
    return 0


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
