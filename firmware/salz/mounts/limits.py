"""Keeps all of a mount's logs within `max_bytes` and `min_free`. Use it inside the turn."""

from ..runtime.port import TYPE_CHECKING, const
from ..storage import disk
from ..storage.claims import release
from ..storage.names import part_name
from ..storage.options import Options
from ..storage.parts import Parts
from ..storage.room import Room
from ..storage.survey import leave_stub
from .ages import WHOLE_LOG, Ages
from .listing import JOURNAL_ENDING, logs_below

if TYPE_CHECKING:
    from .mount import Mount

_UNCOUNTED = const(-1)
_SMALLEST_SHARE = const(2048)
_PLENTY = const(1 << 29)


class Limits(Room):
    """The Room that the logs share, which also counts their bytes."""

    def __init__(self, mount: "Mount", ages: Ages) -> None:
        super().__init__(mount.folder + "/", mount.min_free)
        self._mount = mount
        self._ages = ages
        self._used = _UNCOUNTED  # bytes of the logs' files, or more
        self._free = _PLENTY  # beyond min_free, when it was last looked at

    def parts_of(self, path: str) -> "SharedParts":
        """Journals come and go between two calls, and `spend` counts only what comes."""
        self._used = _UNCOUNTED
        min_free, compression = self._mount.min_free, self._mount.compression
        options = Options(path, None, None, None, True, None, min_free, 0, compression)
        return SharedParts(options, self)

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
        """Run a Write to a log's journal, dropping old data as it needs."""
        self.make_room(path, write.at, len(write.data))
        while not (write.fits() and write.run()):
            if self._mount.min_free is None or not self.drop(path):
                raise OSError(disk.ENOSPC)

    def make_room(self, path: str, size: int, count: int) -> None:
        """Get ready for a log's file of `size` to take `count` more bytes."""
        try:
            while self.lacks_room(size, count) and self.drop(path):
                pass
        except (MemoryError, RuntimeError):
            pass  # the new data comes first, and a later call may have the heap and the stack
        self.spend(count)

    def spend(self, count: int) -> None:
        super().spend(count)
        if self._used != _UNCOUNTED:
            self._used += count

    def lacks_room(self, size: int, count: int) -> bool:
        cap = self._mount.max_bytes
        if cap and not 0 <= self._used <= cap - count and self._count_used() > cap - count:
            return True
        if self._mount.min_free is not None:
            self._free = self.spare(size, count)
        return self._free < 0

    def drop(self, busy: str) -> bool:
        """Delete the mount's oldest data, for the sake of a `busy` log. Tell whether it had any."""
        oldest = self._ages.oldest(busy, self.share())
        if not oldest:
            return False
        path, number, successor = oldest
        self.doubt()
        self._used = _UNCOUNTED
        if number == WHOLE_LOG:
            from ..storage.removal import remove_files
            from ..storage.snapshot import Snapshot

            release(path)
            self._mount.forget(path)
            remove_files(Snapshot(path))
            return True
        if successor:  # so that the newest number is never lost
            release(path)
            disk.Write(part_name(path, successor), 0, b"").run()
        if number:
            disk.remove(part_name(path, number))
        else:
            leave_stub(path)
        return True

    def _total_room(self) -> int:
        return (self._count_used() if self._used == _UNCOUNTED else self._used) + self._free

    def _count_used(self) -> int:
        """Each journal counts for as much more as wakes may add before one looks at the limits."""
        unseen = self._mount.checked_every
        used = unseen
        for _, sizes in logs_below(self._mount.folder):
            used += sum(sizes.values()) + (unseen if JOURNAL_ENDING in sizes else 0)
        self._used = used
        return used


class SharedParts(Parts):
    """The parts of one log, under the limits of its whole mount."""

    def __init__(self, options: Options, limits: Limits) -> None:
        super().__init__(options, limits)
        self.options = options
        self._limits = limits

    def is_full(self) -> bool:
        return self.size >= self._limits.share()

    def count_as_free(self, count: int) -> None:
        """A mount's journals are small beside its room, so it does not count on theirs."""

    def lacks_room(self, size: int, count: int) -> bool:
        return self._limits.lacks_room(size, count)

    def drop(self) -> bool:
        return self._limits.drop(self.options.path)
