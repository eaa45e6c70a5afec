"""Algorithm 1: builds the suffix array anew for each look-ahead."""

from ...runtime.port import const, micropython, ptr8, ptr16, ptr32
from .parse import find  # noqa: F401
from .suffixes import build

_STOP = const(2)
_OLDEST = const(3)
_OLD = const(14)
_WINDOW = const(22)
_STEP = const(24)
_KEY = const(25)


@micropython.native
def update(_: int, __: int, index: ptr16, window: ptr8, state: ptr32, stack: ptr16) -> None:
    """A1, step 2a, over the newest |dict| positions of this round."""
    first = max(state[_OLDEST], state[_STEP])
    count = min(state[_STOP], state[_WINDOW] + state[_STEP]) - first
    state[_OLD] = count
    build(first, 0, 0, window, index, stack, count, len(window), state[_KEY])
