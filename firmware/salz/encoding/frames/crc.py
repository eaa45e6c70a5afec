"""CRC-32, taken as input is copied into the window. binascii.crc32 allocates its result."""

from ...runtime.port import array, const, micropython, ptr8, ptr32, uint

_END = const(1)
_CHECK = const(8)
_LEFT = const(9)
_UNFLUSHED = const(12)


_TABLE = array("I", range(16))  # what each nibble does to the CRC
for at in range(64):
    _TABLE[at & 15] = _TABLE[at & 15] >> 1 ^ (_TABLE[at & 15] & 1) * 0xEDB88320
del at


@micropython.viper
def take(crc: uint, start: int, data: ptr8, window: ptr8, state: ptr32, count: int) -> object:
    """Copy `count` bytes to the window's end. _CHECK is the CRC before its final inversion."""
    table = ptr32(_TABLE)
    crc = uint(state[_CHECK])
    shift = state[_END] - start
    stop = start + count
    while stop - start:
        window[shift + start] = data[start]
        crc = uint(data[start]) ^ crc
        crc = uint(table[crc & 15]) ^ (crc >> 4)
        crc = uint(table[crc & 15]) ^ (crc >> 4)
        start += 1
    base = 0
    state[base + _CHECK] = crc
    state[base + _END] = state[_END] + count
    state[base + _LEFT] = state[_LEFT] - count
    state[base + _UNFLUSHED] = 1
