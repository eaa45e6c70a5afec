"""Decides how much of a batch each flush makes, and when to try again after a failure."""

import gc

from ..runtime.port import TYPE_CHECKING, const
from ..runtime.stack import TO_IMPORT, check_stack
from . import disk

if TYPE_CHECKING:
    from .options import Options

# Work is counted as the bytes of a journal that could be compressed in the same time.
DISK_WORK = const(2048)
_LEAST_WORK = const(256)  # for a flush, which also does two and a half times what it stored
_WORTH_STEPS = const(4096)  # a smaller batch is made at once
_ALL = const(0x3FFFFFFF)

_RESPITE = const(16)  # flushes, after a batch that had no room, before it is tried again
# A batch that fails leaves its code loaded. It must do without this much, so the journal has it.
# It is held in small pieces, as a short heap has few large ones, and the batch needs those.
_SPARE_PIECES = const(4)
_SPARE_PIECE = const(1280)  # bytes, which is enough for a file's cache


class Pacer:
    """Work on a batch goes inside `with pacer`, which lets it fail: its records are safe."""

    def __init__(self) -> None:
        self._stored = 0  # bytes, by this run of the program
        self._last = 0  # of them, by its last flush
        self._credit = 0  # work that this flush may still do
        self._respite = 0
        self._spare: list[bytearray] | None = None

    def note_flush(self, count: int) -> None:
        self._stored, self._last = self._stored + count, count
        self._respite = max(self._respite - 1, 0)

    def is_resting(self) -> bool:
        return self._respite > 0

    def begin(self, waiting: int, batch: int) -> None:
        """Work out this flush's share of a batch of that size.

        A program that has stored little may be a wake, and end before the batch would. So it does
        it all. So does any, once the bytes that are `waiting` show that programs have ended so.
        """
        may_stop = self._stored >= batch // 2 and waiting < 2 * batch and batch >= _WORTH_STEPS
        self._credit = _LEAST_WORK + 5 * self._last // 2 if may_stop else _ALL
        self._spare = [bytearray(_SPARE_PIECE) for _ in range(_SPARE_PIECES)]

    def allow(self, work: int) -> None:
        """Add to this flush's share."""
        self._credit = min(self._credit, _ALL - work) + work

    def is_enough(self, work: int) -> bool:
        """Count a step's work. Tell whether this flush has done its share."""
        self._credit -= work
        return self._credit <= 0

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: object, traceback: object) -> bool:
        self._spare = None
        is_short = isinstance(error, (MemoryError, RuntimeError))  # of heap, or of stack
        if is_short or isinstance(error, OSError) and error.errno == disk.ENOSPC:
            self._respite = _RESPITE
        return is_short or isinstance(error, (OSError, disk.Changed))


def load_kernel(options: "Options") -> None:
    """Call this before a batch looks at its files, as the kernel needs the largest piece of heap.

    That look makes much garbage, and the objects that outlive it leave the free heap in pieces.
    """
    check_stack(TO_IMPORT)
    gc.collect()
    options.plan().driver()
