"""Tells a field as its pattern's number plus a change. fields.py describes `work`."""

from ...runtime.port import const, micropython, ptr8, ptr32

_HERE = const(3)
_LAST = const(5)
_COLUMN = const(6)
_QUEUED = const(12)
_PATTERN = const(13)
_WIDTH = const(14)  # the digits before the point, in the number that was last read
_DELTAS = const(29)  # for each column, its last change in 29 bits << 2 | how steady that is
_PLACES = const(45)  # the digits after the point, in that number
_CHANGE_RANGE = const(1 << 29)

_NUMBER = const(1)

_VALUE_AT = const(15)
_TREE_AT = const(4)
_YES = const(1 << _VALUE_AT)
_POSITIVE = const(9)
_NEGATIVE = const(10)

_DECIMALS = const(487)
_ODDITIES = const(551)
_COLUMNS = const(559)
_COLUMN_CELLS = const(26)
_IS_USUAL = const(18)
_IS_NUMBER = const(19)

# The bits of an oddity.
_NEW_TAIL = const(1)
_NEW_PADDING = const(2)

_EIGHT_DIGITS = const(10_000_000)
_MOST_PLACES = const(15)
_STEADY = const(2)  # from this steadiness on, a column is expected to repeat its last change
_STEADIEST = const(3)
_COPY_IS_CHEAPER = const(32)  # from an error of this size on

_MINUS = const(45)
_POINT = const(46)
_ZERO = const(48)
_NINE = const(57)


@micropython.viper
def tell_number(
    window: ptr8, work: ptr32, span: int, size: int, can_copy: bool, leaving_tree: int
) -> int:
    """Queue the field as a number, if that can be and is worth it. Return the bytes told, or 0.

    `span` is the size of the pattern, and `size` that of the field. If the rest is still to be
    spelled, _PATTERN moves on to its tail. `leaving_tree` is 0 just after a jump.
    """
    base = 0
    pattern = work[_PATTERN]
    old = int(read_number(window, work, pattern, span))
    old_width = work[_WIDTH]
    old_places = work[base + _PLACES]
    pos = work[_HERE]
    new = int(read_number(window, work, pos, size))
    width = work[_WIDTH]
    places = work[base + _PLACES]

    # What follows a number is its tail.
    old_sign = 1 if window[pattern] == _MINUS else 0
    sign = 1 if window[pos] == _MINUS else 0
    old_tail = pattern + old_sign + old_width + (old_places + 1 if old_places else 0)
    told = sign + width + (places + 1 if places else 0)
    same = 0
    if size - told == pattern + span - old_tail:
        while told + same < size and window[pos + told + same] == window[old_tail + same]:
            same += 1
    oddity = 0
    if told + same != size or old_tail + same != pattern + span:
        oddity = _NEW_TAIL

    # Would a decoder write just this? It pads to the old width, and has no minus zero.
    was_padded = old_width > 1 and window[pattern + old_sign] == _ZERO
    if width > 1 and window[pos + sign] == _ZERO:
        fits = width == old_width
        if not was_padded:
            oddity |= _NEW_PADDING
    else:
        fits = width >= (old_width if was_padded else 1)
    if not old_width or not fits or sign and not new or oddity & _NEW_TAIL and not places:
        return 0

    # Take the change in units of the new last place, and see what the column expects.
    if places != old_places:
        old = int(rescaled(old, old_places, places))
    change = (0 - new if sign else new) - (0 - old if old_sign else old)
    cell = _DELTAS + work[_COLUMN]
    steadiness = work[cell] & _STEADIEST
    last_change = work[cell] >> 2
    if last_change >= _CHANGE_RANGE // 2:
        last_change -= _CHANGE_RANGE
    surprise = change - last_change
    error = surprise if steadiness >= _STEADY else change
    magnitude = 0 - error if error < 0 else error
    if can_copy and magnitude >= _COPY_IS_CHEAPER:
        return 0
    if (0 - surprise if surprise < 0 else surprise) << 1 < (0 - change if change < 0 else change):
        steadiness += 1 if steadiness < _STEADIEST else 0
    elif steadiness:
        steadiness -= 1
    work[cell] = ((change & (_CHANGE_RANGE - 1)) << 2) | steadiness

    # Queue its form, and then the error. More places make a larger one likely.
    column_cells = work[_COLUMN] * _COLUMN_CELLS + _COLUMNS
    if oddity or places != old_places:
        _queue_form(work, leaving_tree, old_places, places, oddity)
        queued = work[_QUEUED]
    else:
        queued = work[_QUEUED] + 1
        work[queued - 1] = ((column_cells + _IS_USUAL) << _TREE_AT) | (_YES | 1)
    scale = ((places * 13) >> 2) & 15
    kind = _NEGATIVE if error < 0 else _POSITIVE
    work[queued] = (scale << _VALUE_AT) | (column_cells << _TREE_AT) | kind
    work[queued + 1] = magnitude
    work[base + _QUEUED] = queued + 2
    if oddity & _NEW_TAIL:
        work[base + _PATTERN] = old_tail
        return told
    work[base + _LAST] = _NUMBER
    return size


@micropython.viper
def read_number(window: ptr8, work: ptr32, start: int, size: int) -> int:
    """Return the digits of the number that begins a field, and set _WIDTH and _PLACES."""
    end = start + size
    if size >= 8 and window[end - 2] == _ZERO:
        if window[end - 3] == _ZERO and window[end - 4] == _ZERO:
            end -= 4  # as when milliseconds are written as microseconds
    first = start + 1 if window[start] == _MINUS else start
    at = first
    value = point = 0
    while at < end and value < _EIGHT_DIGITS:
        byte = window[at]
        if byte >= _ZERO and byte <= _NINE:
            value = value * 10 + byte - _ZERO
        elif byte == _POINT and at > first and not point:
            point = at
            if end > point + 1 + _MOST_PLACES:
                end = point + 1 + _MOST_PLACES
        else:
            break
        at += 1
    base = 0
    work[base + _WIDTH] = (point if point else at) - first
    work[base + _PLACES] = at - point - 1 if point else 0
    return value


@micropython.viper
def rescaled(value: int, places: int, wanted: int) -> int:
    """Round towards 0. A value that would have over eight digits becomes 0."""
    for _ in range(places, wanted):
        value = value * 10 if value < _EIGHT_DIGITS else 0
    for _ in range(wanted, places):
        value //= 10
    return value


@micropython.viper
def _queue_form(
    work: ptr32, leaving_tree: int, old_places: int, places: int, oddity: int
) -> object:
    """Queue that the field is a number, though not in the usual form, and which form it has."""
    base = 0
    column_cells = work[_COLUMN] * _COLUMN_CELLS + _COLUMNS
    queued = work[_QUEUED]
    work[queued] = ((column_cells + _IS_USUAL) << _TREE_AT) | 1
    queued += 1
    if leaving_tree:
        work[queued] = (leaving_tree << _TREE_AT) | 1
        queued += 1
    places_tree = _DECIMALS + ((old_places & 3) << 4)
    oddity_tree = _ODDITIES if places == old_places else _ODDITIES + 4
    work[queued] = ((column_cells + _IS_NUMBER) << _TREE_AT) | (_YES | 1)
    work[queued + 1] = (places << _VALUE_AT) | (places_tree << _TREE_AT) | 4
    work[queued + 2] = (oddity << _VALUE_AT) | (oddity_tree << _TREE_AT) | 2
    work[base + _QUEUED] = queued + 3
