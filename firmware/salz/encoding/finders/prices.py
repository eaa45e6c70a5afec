"""Estimates what the next fields cost against a reference. fields.py describes `work`."""

from ...runtime.port import const, micropython, ptr8, ptr32
from .classes import CLASSES
from .numbers import read_number, rescaled

_HERE = const(3)
_WIDTH = const(14)
_LIMIT = const(16)
_PLACES = const(45)

_WORDY = const(2)

_PRICED_BYTES = const(40)
_LONGEST_FIELD = const(32)
_SHORTEST_WORD = const(4)  # with its separator. A shorter one may be a byte in hexadecimal.

# In bits.
_CHANGE_PRICE = const(5)  # of saying that a field differs, and in what way
_BYTE_PRICE = const(2)  # of spelling a byte
_PRICELESS = const(999)

_TAB = const(9)
_NEWLINE = const(10)
_MINUS = const(45)
_DELETE = const(127)


@micropython.viper
def price(window: ptr8, work: ptr32, distance: int, enough: int) -> int:
    """Return the bits of the whole fields in the line's next _PRICED_BYTES, or at least `enough`.

    Binary data and a word that differs are _PRICELESS. They are for similar.py to judge.
    """
    classes = ptr8(CLASSES)
    pos = work[_HERE]
    stop = pos + _PRICED_BYTES if pos + _PRICED_BYTES < work[_LIMIT] else work[_LIMIT]
    reference = pos - distance
    bits = ending = 0
    while pos < stop and ending != _NEWLINE and bits < enough:
        size = int(_field_size(window, pos, stop))
        ending = window[pos + size - 1]
        if classes[ending]:
            break
        if ending < _TAB or ending > _DELETE:
            return _PRICELESS
        span = int(_field_size(window, reference, pos))
        same = 0
        while same < size and window[pos + same] == window[reference + same]:
            same += 1
        if same < size:
            if size >= _SHORTEST_WORD and classes[window[pos]] & _WORDY:
                return _PRICELESS
            change = int(_change(window, work, pos, size, reference, span))
            bits += _CHANGE_PRICE
            if change < 0:
                bits += _BYTE_PRICE * (size - same)
            while change > 0:
                bits += 1
                change >>= 1
        pos += size
        reference += span
    return bits


@micropython.viper
def _field_size(window: ptr8, start: int, stop: int) -> int:
    classes = ptr8(CLASSES)
    size = 1
    while classes[window[start + size - 1]] and start + size < stop and size < _LONGEST_FIELD:
        size += 1
    return size


@micropython.viper
def _change(window: ptr8, work: ptr32, pos: int, size: int, reference: int, span: int) -> int:
    """Return how far the field's number is from the reference's, or -1 if it must be spelled."""
    base = 0
    old = int(read_number(window, work, reference, span))
    old_width = work[_WIDTH]
    old_places = work[base + _PLACES]
    new = int(read_number(window, work, pos, size))
    if not old_width or not work[_WIDTH] or window[pos + size - 1] != window[reference + span - 1]:
        return -1
    old = int(rescaled(old, old_places, work[base + _PLACES]))
    if window[reference] == _MINUS:
        old = 0 - old
    if window[pos] == _MINUS:
        new = 0 - new
    return old - new if old > new else new - old
