"""The zlib framing of RFC 1950, with its Adler-32."""

from ...runtime.port import array, const, micropython, ptr8, ptr32
from ..formats.plan import Plan

_END = const(1)
_FILL = const(7)
_CHECK = const(8)
_LEFT = const(9)
_UNFLUSHED = const(12)
_UNSENT = const(13)
_PAYLOAD = const(2)
_CLOSE = const(3)
_MODULUS = const(65521)


def header(plan: Plan) -> bytes:
    """Name the smallest window that holds ours, as a decoder allocates that much."""
    method = 8
    while 256 << (method >> 4) < plan.window:
        method += 16
    return bytes((method, 31 - (method << 8) % 31))


def start(window: bytearray, out: bytearray, state: "array[int]") -> None:
    state[_CHECK] = 1
    state[_UNSENT] = 2


@micropython.viper
def take(low: int, start: int, data: ptr8, window: ptr8, state: ptr32, count: int) -> object:
    """Copy `count` bytes to the window's end. They are at most 256, so the sums fit 30 bits."""
    low = state[_CHECK] & 0xFFFF
    high = state[_CHECK] >> 16 & 0xFFFF
    shift = state[_END] - start
    stop = start + count
    while stop - start:
        window[shift + start] = data[start]
        low += data[start]
        high += low
        start += 1
    base = 0
    state[base + _CHECK] = high % _MODULUS << 16 | low % _MODULUS
    state[base + _END] = state[_END] + count
    state[base + _LEFT] = state[_LEFT] - count
    state[base + _UNFLUSHED] = 1


@micropython.viper
def seal(out: ptr8, state: ptr32, kind: int) -> int:
    if kind == _CLOSE:
        fill = state[_FILL]
        for at in range(4):
            out[fill + 3 - at] = state[_CHECK] >> (at << 3) & 255
        base = 0
        state[base + _FILL] = fill + 4
    return _PAYLOAD
