"""Moves a suffix array's entries along with the window. A2 and sparse share it."""

from ..port import micropython, ptr16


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
