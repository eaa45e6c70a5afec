"""Finds the whole number that a float of four bytes was scaled from. scales.py has the scales."""

from ...runtime.port import const, micropython, ptr8, ptr16
from ..scales import EXPONENTS, FACTORS

_BIG_ENDIAN = const(2)
_READINGS = const(1 << 22)  # each is less in magnitude
_MOST_CHANGE = const(32767)  # as a lane has 16 bits
_NO_CHANGE_FITS = const(32768)

_MOST_FRACTION = const(30)
_NEAR_WHOLE = const(64)  # in 256ths of a factor, more than half of the largest


@micropython.viper
def reading_change(window: ptr8, here: int, size: int, shape: int, form: int) -> int:
    """Return the reading at `here`, less the one `size` bytes before it; or _NO_CHANGE_FITS.

    A reading counts only if a decoder gets just this float from it.
    """
    base = 0
    factor = ptr16(FACTORS)[base + form]
    way = -1 if shape & _BIG_ENDIAN else 1
    change = 0
    for turn in range(2):
        at = here if turn else here - size
        lowest = window[at]
        highest = window[at + 3 * way]
        upper = (window[at + 2 * way] << 8) | window[at + way]
        exponent = ((highest & 127) << 1) | (upper >> 15)
        reading = 0
        if exponent or upper or lowest:
            # Scale it. `scaled` has so many bits of `fraction`, and `tail` has eight more.
            fraction = ptr8(EXPONENTS)[form] - exponent
            if fraction < 1 or fraction > _MOST_FRACTION:
                return _NO_CHANGE_FITS
            tail = lowest * factor
            scaled = (upper | 0x8000) * factor + (tail >> 8)
            reading = ((scaled >> (fraction - 1)) + 1) >> 1

            # Floats lie `factor` apart here. Is this the one that is nearest to the reading?
            error = scaled - (reading << fraction)
            if reading >= _READINGS or error >= _NEAR_WHOLE or error < 0 - _NEAR_WHOLE:
                return _NO_CHANGE_FITS
            error = error * 256 + (tail & 255)
            if 2 * error >= factor or 2 * error <= 0 - factor:
                return _NO_CHANGE_FITS
        if highest & 128:
            reading = -1 - reading  # so that minus zero has one too
        change = reading - change
    return change if change <= _MOST_CHANGE and change >= 0 - _MOST_CHANGE else _NO_CHANGE_FITS
