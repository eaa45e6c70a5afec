"""Makes sure of the stack before work in C that does not look at it.

MicroPython checks the stack only as it calls Python, and keeps a small margin for C. littlefs and
the compiler can go past that, and in a thread the board then crashes, or spoils its heap.
"""

import sys

from .port import const, get_ident

# Calls of Python that take as much stack as the work does, beyond the margin.
TO_USE_FILES = const(6)
TO_IMPORT_A_KERNEL = const(13)
TO_IMPORT = const(20)

_RP2_MAIN_CORE = const(1)  # which has spare stack beyond its limit


def check_stack(calls: int) -> None:
    """Raise RuntimeError, with the remedy, if there is too little."""
    if sys.platform == "rp2" and get_ident() == _RP2_MAIN_CORE:
        return
    try:
        descend(calls)
    except RuntimeError:
        raise RuntimeError(
            "salz needs more stack: call _thread.stack_size(16384) before starting the thread"
        )


def descend(calls: int) -> None:
    """Raise RuntimeError unless the stack has room for so many calls."""
    if calls > 1:
        descend(calls - 1)
