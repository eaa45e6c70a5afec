"""Knows how much room the disk has, and asks it as seldom as is safe.

To answer, littlefs reads all that it stores. So one answer serves until half of what it left to
spare is used, or for some flushes, as other files grow too.
"""

from ..runtime.port import const
from . import disk
from .names import folder_of

_FLUSHES = const(16)
_LEAST_CREDIT = const(256)
_PLENTY = const(1 << 29)


class Room:
    def __init__(self, path: str, min_free: "int | None") -> None:
        self._path = path
        self._min_free = min_free
        self._spare = 0  # at the last answer, less what has been written since
        self._credit = -1  # bytes that may be written before it is asked again
        self._flushes = 0  # since the last answer

    def trust(self, size: int) -> None:
        """Spare a short wake the asking, until a file of `size` passes a multiple of 256 bytes."""
        self._spare, self._credit = _PLENTY, -size % _LEAST_CREDIT

    def doubt(self) -> None:
        self._credit = -1

    def spend(self, count: int) -> None:
        self._credit -= count
        self._spare -= count
        self._flushes += 1

    def spare(self, size: int, count: int) -> int:
        """Return the bytes free beyond `min_free`, once a file of `size` has `count` more."""
        if self._min_free is not None and (count > self._credit or self._flushes >= _FLUSHES):
            self._spare = self._ask(size, count, self._min_free) + count
            self._credit = count + max((self._spare - count) // 2, _LEAST_CREDIT)
            self._flushes = 0
        return self._spare - count

    def is_short(self, size: int, count: int) -> bool:
        return self._min_free is not None and self.spare(size, count) < 0

    def has_less_than(self, count: int) -> bool:
        """Tell whether so much is not to spare, going by the last answer."""
        return self._min_free is not None and self._spare < count

    def _ask(self, size: int, count: int, min_free: int) -> int:
        block, blocks, free = disk.space(folder_of(self._path))
        growth = disk.blocks_added(size, count, block)
        # littlefs copies a file's last block to add to it, and its folders grow too.
        wanted = growth * block + max(min_free, block) + block
        if free * block < wanted and disk.is_littlefs(self._path):
            # It counts a file twice while that is open for writing.
            from .usage import blocks_in_use

            free = max(free, blocks - blocks_in_use(folder_of(self._path), block, blocks))
        return free * block - wanted
