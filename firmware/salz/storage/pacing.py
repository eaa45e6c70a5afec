"""Decides how much of a batch each flush makes, and when to try again after a failure."""

from ..runtime.port import TYPE_CHECKING, const
from . import disk

if TYPE_CHECKING:
    from collections.abc import Callable

# Work is counted as the bytes of a journal that could be compressed in the same time.
DISK_WORK = const(2048)
_LEAST_WORK = const(512)  # for a flush
_PACE = const(3)  # more, for each byte that the flush stored
_WORTH_STEPS = const(4096)  # a smaller batch is made at once

_RESPITE = const(16)  # flushes, after a batch that had no room, before it is tried again
# A batch that fails leaves its code loaded. It must do without this much, so the journal has it.
_SPARE_HEAP = const(4096)


class Pacer:
    def __init__(self) -> None:
        self._stored = 0  # bytes, by this run of the program
        self._last = 0  # of them, by its last flush
        self._respite = 0

    def note_flush(self, count: int) -> None:
        self._stored, self._last = self._stored + count, count
        self._respite = max(self._respite - 1, 0)

    def attempt(self, work: "Callable[[], None]") -> None:
        """The records are safe in their journal, so work that fails now can wait."""
        try:
            if not self._respite:
                work()
        except (MemoryError, RuntimeError):  # the heap is short, or a thread's stack is
            self._respite = _RESPITE
        except OSError as error:
            self._respite = _RESPITE if error.errno == disk.ENOSPC else 0
        except disk.Changed:
            pass

    def advance(self, step: "Callable[[], int]", waiting: int, batch: int) -> None:
        """Take this flush's steps. Each returns its work, or 0 once there is no more.

        A program that has stored little may be a wake, and end before the batch would. So it takes
        them all. So does any, once the bytes that are `waiting` show that programs have ended so.
        """
        may_stop = self._stored >= batch // 2 and waiting < 2 * batch and batch >= _WORTH_STEPS
        spare = bytearray(_SPARE_HEAP)
        credit = _LEAST_WORK + _PACE * self._last
        while (credit > 0 or not may_stop) and (work := step()):
            credit -= work
        del spare
