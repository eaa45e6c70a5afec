"""A log of several parts: rotation, headers, and dropping the oldest to keep within its limits."""

from .. import ON_BOARD, load, os
from .names import JOURNAL, files, part_name
from .spool import Spool

if not ON_BOARD:
    from ..port import Any, const

_PUSHED = const(2)  # cells of a log
_UNIT = const(10)


class Parts(Spool):
    heading = b""  # what begins each part
    reserved = 0  # of the cap, for a journal
    cut: Any = False  # the part may end inside a record of a fixed size, so it must go on
    overdue = False  # though it is full

    def __init__(self, log: Any, number: int, older: int, on_fat: bool) -> None:
        """`number` is the newest part's, and the others have `older` bytes."""
        self._log = log
        self._on_fat = on_fat
        self._target = log.max_bytes and max(log.max_bytes // 8, log.longest)  # of a part
        self.number = number
        self.older = older

    def prepare(self) -> None:
        if not self.encoder.is_open():
            self.spool.seek(0)
            self.spool.write(b"" if self.size else self.heading)
            self.encoder.begin()

    def commit(self, closing: bool) -> None:
        # A header by itself is stored only in a log that has nothing else.
        if self.size or not (self.older and 0 < self.end_block(closing) == len(self.heading)):
            super().commit(closing)
        cells = self._log.cells
        self.cut = cells[_UNIT] > 1 and (cells[_PUSHED] or self.reserved and not closing)
        if self.is_full():
            self.discard()
            self.rotate()

    def is_full(self) -> bool:
        full = bool(self._target) and self.size >= self._target
        self.overdue = full and self.cut
        return full and not self.cut

    def rotate(self) -> None:
        self.close()
        older, number = self.older + self.size, self.number + 1
        name = part_name(self._log.path, number)
        self.older, self.number, self.name, self.size = older, number, name, 0

    def admit(self, count: int, size: int) -> None:
        """FAT would keep the part of a block that fitted, so there it raises beforehand."""
        if not self.make_room(count, size) and self._on_fat:
            if load("journal").spare(self.name, size, count, None) < 0:
                raise OSError(28)  # ENOSPC

    def make_room(self, count: int, size: int) -> bool:
        """Drop old parts until `count` bytes fit after a file of `size`. Tell whether they do."""
        log = self._log
        spare = 0
        if not self.file:
            self.open()  # so that the newest number is never lost
        while True:
            total = self.older + self.size
            if log.min_free is not None or self._on_fat:
                spare = load("journal").spare(self.name, size, count, log.min_free)
            over = log.max_bytes and total + count + self.reserved > log.max_bytes
            if not (over or spare < 0 and log.min_free is not None) or not self._drop():
                break
        if log.min_free is not None:
            # An eighth of the room that the log has, so that dropping a part leaves most of it.
            share = max((total + spare) // 8, log.longest // 2)
            self._target = min(share, max((log.max_bytes or 1 << 29) // 8, log.longest))
        return spare >= 0

    def _drop(self) -> bool:
        """Delete the oldest part, unless that is the newest. The folder says which it is."""
        oldest = self.number
        older = size = 0
        for number, found in files(self._log.path):
            if JOURNAL < number < self.number:
                older += found
                if number < oldest:
                    oldest, size = number, found
        self.older = older
        if oldest < self.number:
            os.remove(part_name(self._log.path, oldest))
            self.older -= size
        return oldest < self.number
