"""Algorithm 2: slides one suffix array along with the window.

The array is two sorted runs, [old][recent], where recent is the look-ahead's own array.
Dropping expired entries from old opens a gap as long as recent, and a backward merge fills
it, so the update needs no third buffer.
"""

from ...runtime.port import const, micropython, ptr8, ptr16, ptr32
from .parse import find  # noqa: F401
from .suffixes import build

_STOP = const(2)
_SLID = const(11)
_OLD = const(14)
_RECENT = const(15)
_WINDOW = const(22)
_STEP = const(24)
_KEY = const(25)


@micropython.native
def update(_: int, __: int, index: ptr16, window: ptr8, state: ptr32, stack: ptr16) -> None:
    step = state[_STEP]
    recent = state[_WINDOW] - step
    if state[_SLID]:
        old = drop(0, 0, 0, index, state[_OLD], 2 * step, step)
        merge(window, 0, old, index, recent, step, state[_KEY])
        state[_OLD] = old + step
    count = min(state[_STOP] - state[_WINDOW], step)
    state[_RECENT] = count
    # A2, step 3d3
    build(state[_WINDOW], recent, 0, window, index, stack, count, len(window), state[_KEY])


@micropython.viper
def drop(at: int, kept: int, suffix: int, index: ptr16, end: int, oldest: int, step: int) -> int:
    """A2, steps 3d1 and 3d2, on index[at:end], with `kept` equal to `at`.

    Drops entries below `oldest`, subtracts `step` from the rest, and returns their end.
    """
    oldest -= 1
    while end - at:
        at += 1
        suffix = index[at - 1]
        index[kept + 0] = (suffix - step) & 0xFFFF
        kept -= (oldest - suffix) >> 16  # adds 1 if it stays, faster than a branch
    return kept


@micropython.viper
def merge(
    window: ptr8, other: int, old: int, index: ptr16, recent: int, step: int, key: int
) -> object:
    """A2, step 3d4: merge the `step` entries at index[recent:], less `step`, into index[:old].

    It works from the largest down: index[old + left:] is final, and `left` entries remain.
    Each place is sought one stride below the last before bisecting, as that is where it
    usually is.
    """
    stride = old // step + 1
    left = step
    while left:
        suffix = index[recent + left - 1] - step
        head = window[suffix] << 16 | window[suffix + 1] << 8 | window[suffix + 2]
        lo = 0
        hi = old
        at = old - stride if old > stride else 0
        while lo - hi:
            other = index[at]
            order = (window[other] << 16 | window[other + 1] << 8 | window[other + 2]) - head
            if not order:
                same = 3
                while same < key:
                    order = window[same + other] - window[suffix + same]
                    if order:
                        break
                    same += 1
                else:
                    hi = at + 1  # equal keys may stand in any order
            if order > 0:
                hi = at
                if not lo and at > stride:
                    at -= stride
                    continue
            else:
                lo = at + 1
            at = (lo + hi) >> 1
        left -= 1
        while lo < old:
            index[left + old] = index[old - 1]
            old -= 1
        index[left + old] = suffix
