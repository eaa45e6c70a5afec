"""Gives a field's value from the change of its reading, as "Forms" in docs/format.md has it."""

import struct

from ..errors import damaged

_POWERS = [2**power for power in range(15)] + [10**power for power in range(1, 7)]
_SCALES = dict(enumerate(sorted(_POWERS, reverse=True), start=1))  # by form
_READINGS = 1 << 22
_SIGN = 1 << 31


def echoed(value: int, size: int, shift: int) -> int:
    """Replace an integer's lowest `shift` bits by the highest of its first lane."""
    width = min(8 * size, 16)
    value = value >> shift << shift
    return value | value % (1 << width) >> width - shift


def changed_float(last: int, form: int, change: int) -> int:
    """Take and return the bits of a float of four bytes."""
    scale = _SCALES[form]
    scaled = struct.unpack("<f", struct.pack("<I", last % _SIGN))[0] * scale
    if not scaled + 0.5 < _READINGS:  # nor is a NaN
        raise damaged("a number is too large")
    magnitude = int(scaled + 0.5)
    reading = (~magnitude if last & _SIGN else magnitude) + change
    magnitude = ~reading if reading < 0 else reading
    if magnitude >= _READINGS:
        raise damaged("a number is too large")
    bits = int.from_bytes(struct.pack("<f", magnitude / scale), "little")
    return bits | _SIGN if reading < 0 else bits
