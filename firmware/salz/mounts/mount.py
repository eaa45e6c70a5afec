"""The filesystem that salz.mount adds. The modules beside it do its work:

    file        is what `open` returns; reading.py reads for it
    appender    holds what was written to one file, and adds it to that log's journal
    folder      looks names up, lists, deletes and makes them; renaming.py replaces a whole log
    upkeep      begins journals, and compresses them
    limits      drops the oldest data, which ages.py finds; subfolders.py drops empty folders
    preloading  loads the kernels early, on the chips that need that

A wake that only appends loads neither the folder nor the upkeep. See docs/mount.md.
"""

from ..runtime.checks import in_range, one_of
from ..runtime.features import require
from ..runtime.port import ON_XTENSA, TYPE_CHECKING, Any, const
from ..storage import disk
from ..storage.names import SUFFIX, absolute, mounted, normal
from ..storage.turn import turn
from .appender import Appender
from .file import MountedFile
from .preloading import has_woken, preload

if TYPE_CHECKING:
    from collections.abc import Iterator

    from .folder import Folder
    from .upkeep import Upkeep

INTENT = "/.salz-intent"  # exists while a log is being replaced
_EPERM = const(1)
_EINVAL = const(22)
_MOST_IDLE = const(16)  # appenders that are kept
_LEAST_UNSEEN = const(64)
_MOST_UNSEEN = const(2048)


def attach(point: str, folder: str, options: "dict[str, Any]") -> None:
    import vfs

    if not str(point).startswith("/"):
        raise ValueError('a mount point begins with "/", as "/data" does, not %r' % (point,))
    point, folder = absolute(point), absolute(folder)
    if point in mounted:
        raise OSError(_EPERM, "salz is mounted at %s already" % point)
    for other in [point] + list(mounted):
        if _is_within(folder, other):
            raise ValueError("the folder %s must be outside the mount point %s" % (folder, other))
    for each in mounted.values():
        if _is_within(folder, each.folder) or _is_within(each.folder, folder):
            raise ValueError("the folder %s shows at %s already" % (each.folder, each.point))
    mount = Mount(point, folder, **options)
    if ON_XTENSA and not has_woken():
        preload(mount.compression)
    turn.run(mount.prepare)
    vfs.mount(mount, point)
    mounted[point] = mount


def _is_within(path: str, folder: str) -> bool:
    return (path + "/").startswith(folder.rstrip("/") + "/")


class Mount:
    """MicroPython calls the methods that have the names of `os`'s, with paths below the point."""

    def __init__(
        self,
        point: str,
        folder: str,
        max_bytes: "int | None" = None,
        min_free: "int | None" = None,
        journal: int = True,
        flush_bytes: "int | None" = 4096,
        flush_ms: "int | None" = 60_000,
        gaps: str = "raise",
        **compression: Any,
    ) -> None:
        self.point = point
        self.folder = folder
        self.max_bytes = max_bytes
        self.min_free = min_free
        self.has_limits = max_bytes is not None or min_free is not None
        cap = 1 << 29 if max_bytes is None else in_range("max_bytes", max_bytes, 4000, 1 << 40)
        in_range("min_free", min_free or 0, 0, 1 << 40)
        budget = 32768 if journal is True else in_range("journal", journal, 256, 1 << 20)
        self.budget = min(budget, cap // 4)  # for all the journals together
        self.longest = min(cap // 8, 8192)  # entry
        asked = 4096 if flush_bytes is None else in_range("flush_bytes", flush_bytes, 1, 1 << 24)
        self.flush_ms = None if flush_ms is None else in_range("flush_ms", flush_ms, 0, 86_400_000)
        self.skips_gaps = one_of("gaps", gaps, ("raise", "skip")) == "skip"
        self.layout, self.unit = _records_of(compression) if compression else (b"", 0)
        self.compression = compression or {"format": "fields"}
        require(self.compression["format"])
        self.flush_bytes = max(min(asked, cap // 16, 4096), self.unit)

        self.appenders: dict[str, Appender] = {}  # by their logs' paths
        self.upkeep: Upkeep | None = None
        self.has_intent = False  # so a log may be half replaced
        self.is_mounted = True
        self._folder: Folder | None = None
        self._cwd = "/"

    def prepare(self) -> None:
        """Make the folder, or finish what a power cut stopped."""
        if disk.status(self.point) or not disk.is_folder(self.folder):
            self._names().set_up()
        self.has_intent = disk.size_of(self.folder + INTENT) >= 0
        try:
            self.recover()
        except OSError:
            pass  # each use meets the error again, and raises it

    def recover(self) -> None:
        """Finish replacing a log. Call it inside the turn, but never from a callback."""
        if self.has_intent:
            from .renaming import finish

            finish(self)

    def unseen(self, size: int) -> int:
        """Return how much wakes may add to a journal of this size, before one looks at the limits.

        They look as it passes a multiple of that. A cap must leave so much room for each journal,
        so under one it is less for a small journal.
        """
        most = min(self.budget // 8, _MOST_UNSEEN)
        step = _LEAST_UNSEEN if self.max_bytes else most
        while step < most and 2 * step <= size:
            step *= 2
        return min(step, most)

    def real(self, path: "str | bytes") -> str:
        """Return where a path of the mount's leads in the folder."""
        return self.folder.rstrip("/") + self._within(path).rstrip("/") or "/"

    def log_at(self, path: str) -> str:
        """Return the log that a path of the mount's shows."""
        real = self.real(path)
        if turn.run(disk.status, real):
            raise OSError(_EINVAL, "%s is a plain file, a folder, or only part of a log" % real)
        return real + SUFFIX

    def appender(self, path: str) -> Appender:
        """Return the one appender of a log."""
        if path not in self.appenders:
            for other in list(self.appenders.values()):
                other.flush_if_whole()  # the program may have dropped it, as at the end of a day
                if len(self.appenders) > _MOST_IDLE and other.retire():
                    self.appenders.pop(other.path, None)
        return self.appenders.get(path) or self.appenders.setdefault(path, Appender(self, path))

    def appenders_of(self, path: str) -> "list[Appender]":
        """FAT ignores case, so a log may have several."""
        return [each for each in list(self.appenders.values()) if each.path.lower() == path.lower()]

    def settle(self, path: str) -> None:
        """Store what was written to a log, if there is room."""
        for appender in self.appenders_of(path):
            appender.flush(if_there_is_room=True)

    def forget(self, path: str) -> None:
        """Call this inside the turn, before a log's files are changed other than by appending."""
        for appender in self.appenders_of(path):
            appender.forget()
        if self.upkeep:
            self.upkeep.forget(path)

    def kept_up(self) -> "Upkeep":
        if not self.upkeep:
            if ON_XTENSA and has_woken():
                preload(self.compression)
            from .upkeep import Upkeep

            self.upkeep = Upkeep(self)
        return self.upkeep

    def mount(self, readonly: bool, mkfs: bool) -> None:
        pass

    def umount(self) -> None:
        """Store what waits. Files that are open then raise ValueError, as closed ones do."""
        self.is_mounted = False
        mounted.pop(self.point, None)
        failure = None
        for appender in list(self.appenders.values()):
            try:
                appender.flush()
                appender.retire()
            except OSError as error:
                failure = error
        if failure:
            raise failure

    def open(self, path: "str | bytes", mode: str) -> object:
        real = self.real(path)
        log = real + SUFFIX
        appends = mode in ("a", "ab", "at")
        if turn.is_mine() and (appends or mode in ("w", "wb", "wt")):
            # A callback has interrupted salz, perhaps inside a card's driver. It touches no file.
            appender = self.appender(log)
            appender.may_be_plain = True
            if not appends:
                appender.truncate()
        elif appends and not self.has_intent and self._has_journal(real, log):
            appender = self.appender(log)
            appender.flush(if_there_is_room=True)
        else:
            return self._names().open(real, mode)
        return MountedFile(self, appender, mode)

    def stat(self, path: "str | bytes") -> "tuple[int, ...]":
        return self._names().stat(self.real(path))

    def ilistdir(self, path: "str | bytes") -> "Iterator[tuple[str | bytes, int, int, int]]":
        return iter(self._names().entries(self.real(path), isinstance(path, bytes)))

    def statvfs(self, path: "str | bytes") -> "tuple[int, ...]":
        return turn.run(disk.statistics, self.folder)

    def mkdir(self, path: "str | bytes") -> None:
        self._names().mkdir(self.real(path))

    def remove(self, path: "str | bytes") -> None:
        self._names().remove(self.real(path))

    rmdir = remove  # as on littlefs

    def rename(self, path: "str | bytes", new_path: "str | bytes") -> None:
        self._names().rename(self.real(path), self.real(new_path))

    def chdir(self, path: "str | bytes") -> None:
        if not turn.run(disk.is_folder, self.real(path)):
            raise OSError(disk.ENOENT)
        self._cwd = self._within(path)

    def getcwd(self) -> str:
        return self._cwd

    def _within(self, path: "str | bytes") -> str:
        text = path if isinstance(path, str) else path.decode()
        return normal(text if text.startswith("/") else self._cwd + "/" + text)

    def _has_journal(self, real: str, log: str) -> bool:
        """Tell whether a name is a log's that has a journal, and so needs no closer look."""
        appender = self.appenders.get(log)
        if appender:
            return bool(appender.known_journal())
        return not turn.run(disk.status, real) and turn.run(self.appender(log).find_journal)

    def _names(self) -> "Folder":
        return self._folder or turn.run(self._load_folder)

    def _load_folder(self) -> "Folder":
        """Inside the turn, as two threads must not import it at once."""
        from .folder import Folder

        self._folder = Folder(self)
        return self._folder


def _records_of(compression: "dict[str, Any]") -> "tuple[bytes, int]":
    """Return the layout and size of packed records, if the options have them.

    This checks the options, as the first batch would be too late for that.
    """
    from ..settings import Settings

    compression.setdefault("format", "dense" if "algorithm" in compression else "fields")
    plan = Settings(**compression).plan
    if plan.raw:
        raise ValueError("a log cannot be raw: nothing would mark where a run begins")
    return plan.spelling, plan.unit
