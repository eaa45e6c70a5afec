"""CRC-32, taken as input is copied into the window. binascii.crc32 allocates its result."""

from array import array

from ..port import const, micropython, ptr8, ptr32, uint

_END = const(1)
_CHECK = const(8)


def _entry(value: int) -> int:
    for _ in range(4):
        value = value >> 1 ^ (0xEDB88320 if value & 1 else 0)
    return value


_TABLE = array("I", [_entry(nibble) for nibble in range(16)])
del _entry


@micropython.viper
def take(crc: uint, start: int, window: ptr8, data: ptr8, state: ptr32, count: int):
    """Copy `count` bytes to the window's end. _CHECK is the CRC before its final inversion."""
    table = ptr32(_TABLE)
    crc = uint(state[_CHECK])
    shift = state[_END] - start
    count += start
    while count - start:
        window[shift + start] = data[start]
        crc = uint(data[start]) ^ crc
        crc = uint(table[crc & 15]) ^ (crc >> 4)
        crc = uint(table[crc & 15]) ^ (crc >> 4)
        start += 1
    base = 0
    state[base + _CHECK] = crc
