"""Makes sure of the stack before work in C that does not look at it.

MicroPython checks the stack only as it calls Python, and keeps a small margin for C. littlefs and
the compiler can go past that, and in a thread the board then crashes, or spoils its heap.
"""

import sys

from .port import const, get_ident

_CALLS = const(5)  # of Python, which take as much as that work does beyond the margin
_RP2_MAIN_CORE = const(1)  # which has spare stack beyond its limit


def check_stack() -> None:
    """Raise RuntimeError, with the remedy, if there is too little."""
    if sys.platform == "rp2" and get_ident() == _RP2_MAIN_CORE:
        return
    try:
        _descend(_CALLS)
    except RuntimeError:
        raise RuntimeError(
            "salz needs more stack: call _thread.stack_size(12288) before starting the thread"
        )


def _descend(calls: int) -> None:
    if calls > 1:
        _descend(calls - 1)
