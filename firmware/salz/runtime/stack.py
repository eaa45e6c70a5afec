"""Makes sure of the stack before work that must not run out of it half way.

MicroPython checks the stack only as it calls Python, and keeps a small margin for C. littlefs and
the compiler can go past that, and in a thread the board then crashes, or spoils its heap. Python
only raises RuntimeError, but that would cut a printed line, or lose what the encoder holds.
"""

import sys

from .port import const, get_ident, micropython

# Calls of Python that take as much stack as the work does, beyond the margin.
TO_USE_FILES = const(6)
TO_ENCODE = const(10)
TO_IMPORT_A_KERNEL = const(13)
TO_IMPORT = const(20)

# Calls of viper that take as much more stack as a later piece of a printed line may need.
TO_PRINT = const(4)

_RP2_MAIN_CORE = const(1)  # which has spare stack for C beyond its limit


def check_stack(calls: int, for_c: bool = True) -> None:
    """Raise RuntimeError, with the remedy, if there is too little."""
    if for_c and sys.platform == "rp2" and get_ident() == _RP2_MAIN_CORE:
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


@micropython.viper
def descend_in_viper(calls: int) -> object:
    """The same for smaller calls, between which no callback can come."""
    if calls > 1:
        descend_in_viper(calls - 1)
