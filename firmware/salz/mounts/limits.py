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
from .subfolders import remove_empty_folders, restore_folder_of

if TYPE_CHECKING:
    from .mount import Mount

_UNCOUNTED = const(-1)
_SMALLEST_SHARE = const(2048)
_PLENTY = const(1 << 29)
_BLOCK = const(4096)
_INLINE_COST = const(8)  # times its size, that a file takes if it is kept inside its folder
_MOST_SHARERS = const(8)  # as each part wastes half a block, and slows a size


class Limits(Room):
    """The Room that the logs share, which also counts their bytes."""

    def __init__(self, mount: "Mount", ages: Ages) -> None:
        super().__init__(mount.folder + "/", mount.min_free)
        self._mount = mount
        self._ages = ages
        self._used = _UNCOUNTED  # bytes of the logs' files, or more
        self._free = _PLENTY  # beyond min_free, when it was last looked at

    def parts_of(self, path: str, sharers: int = 1) -> "SharedParts":
        """A log that writes a fourth of the mount's data has four `sharers`, and smaller parts.

        Each log's parts then span about the same time, so that old data takes little new with it.
        """
        self._used = _UNCOUNTED  # journals come and go, and `spend` counts only what comes
        restore_folder_of(self._mount, path)
        sharers = min(sharers, _MOST_SHARERS) if self._mount.has_limits else 1
        return SharedParts(self.options_of(path), self, sharers)

    def options_of(self, path: str) -> Options:
        min_free, compression = self._mount.min_free, self._mount.compression
        return Options(path, None, None, None, True, None, min_free, 0, compression)

    def budget(self) -> int:
        """Return the bytes that the journals may hold. That is less where room is short."""
        if self._free >= 4 * self._mount.budget:
            return self._mount.budget
        return min(self._mount.budget, max(self._total_room() // 4, _SMALLEST_SHARE))

    def is_crowded_by(self, sizes: "list[int]") -> bool:
        """Tell whether journals of these sizes take a quarter of the room on littlefs."""
        flash = sum(min(size * _INLINE_COST, _BLOCK) for size in sizes)
        return len(sizes) > 1 and flash > self._total_room() // 4

    def share(self) -> int:
        """A part takes an eighth of the room, so that dropping one leaves most of it."""
        cap = self._mount.max_bytes
        share = cap // 8 if cap else _PLENTY
        if self._mount.min_free is None:
            return share
        return min(share, max(self._total_room() // 8, _SMALLEST_SHARE), 1 << 26)

    def run(self, path: str, write: disk.Write) -> None:
        """Run a Write to a log's journal, dropping old data as it needs."""
        self._ages.note_write(path)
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

    def make_sure_of_room(self, path: str, count: int) -> None:
        """As `make_room`, but ask the disk afresh, which other files may have filled."""
        self.doubt()
        self.make_room(path, 0, count)

    def spend(self, count: int) -> None:
        super().spend(count)
        if self._used != _UNCOUNTED:
            self._used += 2 * count  # as what wakes may add to a journal grows with it

    def lacks_room(self, size: int, count: int) -> bool:
        cap = self._mount.max_bytes
        if cap and not 0 <= self._used <= cap - count and self._count_used() > cap - count:
            return True
        if self._mount.min_free is not None:
            self._free = self.spare(size, count)
        return self._free < 0

    def drop(self, busy: str) -> bool:
        """Delete the mount's oldest data, for the sake of a `busy` log. Tell whether it had any."""
        if remove_empty_folders(self._mount, busy):
            self.doubt()
            return True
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
        unseen = self._mount.unseen
        used = unseen(_PLENTY)  # for the one that is about to grow, or to begin
        for _, sizes in logs_below(self._mount.folder):
            used += sum(sizes.values())
            if JOURNAL_ENDING in sizes:
                used += unseen(sizes[JOURNAL_ENDING])
        self._used = used
        return used


class SharedParts(Parts):
    """The parts of one log, under the limits of its whole mount."""

    def __init__(self, options: Options, limits: Limits, sharers: int) -> None:
        super().__init__(options, limits)
        self.options = options
        self._limits = limits
        self._sharers = sharers

    def is_full(self) -> bool:
        return self.size >= self._limits.share() // self._sharers

    def count_as_free(self, count: int) -> None:
        """A mount's journals are small beside its room, so it does not count on theirs."""

    def lacks_room(self, size: int, count: int) -> bool:
        return self._limits.lacks_room(size, count)

    def drop(self) -> bool:
        return self._limits.drop(self.options.path)
