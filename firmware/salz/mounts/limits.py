"""Keeps all of a mount's logs within `max_bytes` and `min_free`. Use it inside the turn."""

from ..runtime.port import TYPE_CHECKING, const
from ..storage import disk
from ..storage.options import Options
from ..storage.parts import Parts
from ..storage.room import Room
from .listing import JOURNAL_ENDING, logs_below

if TYPE_CHECKING:
    from .ages import Ages
    from .mount import Mount

_UNCOUNTED = const(-1)
_SMALLEST_SHARE = const(2048)
_PLENTY = const(1 << 29)


class Limits:
    def __init__(self, mount: "Mount", ages: "Ages") -> None:
        self._mount = mount
        self._ages = ages
        self.room = Room(mount.folder + "/", mount.min_free)
        self._used = _UNCOUNTED  # bytes of the logs' files, or more
        self._free = _PLENTY  # beyond min_free, when it was last looked at

    def parts_of(self, path: str) -> "SharedParts":
        compression = self._mount.compression
        return SharedParts(Options(path, None, None, None, True, None, None, 0, compression), self)

    def budget(self) -> int:
        """Return the bytes that the journals may hold. That is less where room is short."""
        if self._free >= 4 * self._mount.budget:
            return self._mount.budget
        return min(self._mount.budget, max(self._total_room() // 4, _SMALLEST_SHARE))

    def share(self) -> int:
        """A part takes an eighth of the room, so that dropping one leaves most of it."""
        cap = self._mount.max_bytes
        share = cap // 8 if cap else _PLENTY
        if self._mount.min_free is None:
            return share
        return min(share, max(self._total_room() // 8, _SMALLEST_SHARE), 1 << 26)

    def run(self, path: str, write: disk.Write) -> None:
        """Run a Write to one of a log's files, dropping old data as it needs."""
        count = len(write.data)
        self.make_room(path, write.at, count)
        while not write.run_if_it_fits():
            if self._mount.min_free is None or not self._drop(path):
                raise OSError(disk.ENOSPC)

    def make_room(self, path: str, size: int, count: int) -> None:
        """Get ready for a file of `size` to take `count` more bytes."""
        try:
            while self._lacks_room(size, count) and self._drop(path):
                pass
        except MemoryError:
            pass  # the new data comes first, and a later call may have the heap
        self.room.spend(count)
        if self._used != _UNCOUNTED:
            self._used += count

    def _lacks_room(self, size: int, count: int) -> bool:
        cap = self._mount.max_bytes
        if cap and not 0 <= self._used <= cap - count and self._count_used() > cap - count:
            return True
        if self._mount.min_free is not None:
            self._free = self.room.spare(size, count)
        return self._free < 0

    def _total_room(self) -> int:
        return (self._count_used() if self._used == _UNCOUNTED else self._used) + self._free

    def _count_used(self) -> int:
        """Each journal counts for as much more as wakes may add before one looks at the limits."""
        used = self._mount.checked_every
        for _, sizes in logs_below(self._mount.folder):
            used += sum(sizes.values()) + (self._mount.checked_every * (JOURNAL_ENDING in sizes))
        self._used = used
        return used

    def _drop(self, busy: str) -> bool:
        self.room.doubt()
        self._used = _UNCOUNTED
        return self._ages.drop_oldest(busy, self.share())


class SharedParts(Parts):
    """The parts of one log, under the limits of its whole mount."""

    def __init__(self, options: Options, limits: Limits) -> None:
        super().__init__(options, limits.room)
        self.options = options
        self._limits = limits

    def is_full(self) -> bool:
        return self.size >= self._limits.share()

    def _store(self, write: disk.Write) -> None:
        self._limits.run(self.options.path, write)
