"""Writes a float that is told by the change of its reading. samples.py describes `work`."""

from ...encoding.scales import EXPONENTS, FACTORS
from ...runtime.port import const, micropython, ptr8, ptr16, ptr32

_POS = const(0)
_RECORD_SIZE = const(13)
_FAULT = const(15)
_TOO_LARGE = const(4)

_BIG_ENDIAN = const(2)
_OFFSET_SHIFT = const(8)

_READINGS = const(1 << 22)  # each is less in magnitude
_MOST_FRACTION = const(30)


@micropython.viper
def add_reading(window: ptr8, work: ptr32, shape: int, form: int, change: int) -> object:
    """Write the float that is nearest to its last reading plus `change`, over its scale."""
    base = 0
    factor = ptr16(FACTORS)[base + form]
    whole_exponent = ptr8(EXPONENTS)[form]
    way = -1 if shape & _BIG_ENDIAN else 1
    here = work[_POS] + (shape >> _OFFSET_SHIFT)

    # Scale the last value, and round it.
    last = here - work[_RECORD_SIZE]
    sign = window[last + 3 * way] & 128
    leading = (window[last + 2 * way] << 8) | window[last + way]
    fraction = whole_exponent - (((window[last + 3 * way] - sign) << 1) | (leading >> 15))
    if fraction < 1:
        rounded = _READINGS
    elif fraction > _MOST_FRACTION:
        rounded = 0
    else:
        scaled = (leading | 0x8000) * factor + ((window[last] * factor) >> 8)
        rounded = ((scaled >> (fraction - 1)) + 1) >> 1

    # Add the change. Minus zero is -1, and the other negative readings follow it.
    reading = (-1 - rounded if sign else rounded) + change
    sign = 128 if reading < 0 else 0
    magnitude = -1 - reading if sign else reading
    if rounded >= _READINGS or magnitude >= _READINGS:
        work[base + _FAULT] = _TOO_LARGE
        return None

    # Divide by the scale, in two steps, for 24 bits of which the highest is not stored.
    bits = top = 0
    if magnitude:
        exponent = whole_exponent
        while magnitude < factor << 15:
            magnitude <<= 1
            exponent -= 1
        quotient = magnitude // factor
        rest = magnitude - quotient * factor
        bits = (quotient << 8) + ((((rest << 9) // factor) + 1) >> 1)
        top = ((exponent - 1) << 7) + (bits >> 16)
    window[here] = bits & 255
    window[here + way] = (bits >> 8) & 255
    window[here + 2 * way] = top & 255
    window[here + 3 * way] = sign | (top >> 8)
