"""The gzip framing of RFC 1952."""

from ...runtime.port import array, const, micropython, ptr8, ptr32
from ..formats.plan import Plan
from .crc import take  # noqa: F401

_FILL = const(7)
_CHECK = const(8)
_LEFT = const(9)
_LAPS = const(10)
_UNSENT = const(13)
_PAYLOAD = const(2)
_CLOSE = const(3)


def header(plan: Plan) -> bytes:
    return b"\x1f\x8b\x08\0\0\0\0\0\0\xff"  # no name, no time, an unknown system


def start(window: bytearray, out: bytearray, state: "array[int]") -> None:
    state[_CHECK] = 0xFFFFFFFF
    state[_UNSENT] = 10


@micropython.viper
def seal(out: ptr8, state: ptr32, kind: int) -> int:
    if kind == _CLOSE:
        fill = state[_FILL]
        size = (state[_LAPS] + 1 << 16) - state[_LEFT]
        for at in range(4):
            out[fill + at] = (state[_CHECK] >> (at << 3) & 255) ^ 255
            out[fill + at + 4] = size >> (at << 3) & 255
        base = 0
        state[base + _FILL] = fill + 8
    return _PAYLOAD
