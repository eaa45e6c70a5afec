"""A mount's names: each is a log, a plain file, a folder or nothing. The errors are littlefs's.

A plain file or a folder goes before a log that would show under the same name.
"""

from ..runtime.port import TYPE_CHECKING, const
from ..storage import disk
from ..storage.names import SUFFIX, folder_of
from ..storage.snapshot import Snapshot
from ..storage.spans import size_of_log
from ..storage.turn import turn
from .file import MountedFile
from .listing import as_listed, entries_of, joined, logs_among, split
from .mount import INTENT
from .subfolders import restore_folder_of

if TYPE_CHECKING:
    from collections.abc import Callable

    from .mount import Mount

    Found = Snapshot | tuple[int, ...] | None  # a log; or else what os.stat says, if anything

_EEXIST = const(17)
_ENOTDIR = const(20)
_EISDIR = const(21)
_EINVAL = const(22)
_ENAMETOOLONG = const(36)
_ENOTEMPTY = const(39)
_COPIED = const(1024)  # bytes at a time
_FILE = const(0x8000)
_LONGEST_NAME = const(255 - 13)  # that leaves room for ".salz.journal"


class Folder:
    """Its methods take paths in the real folder."""

    def __init__(self, mount: "Mount") -> None:
        self._mount = mount

    def set_up(self) -> None:
        point, folder = self._mount.point, self._mount.folder
        if disk.status(point) and (not disk.is_folder(point) or entries_of(point)):
            raise OSError(_EEXIST, "a mount would hide %s: choose another mount point" % point)
        _make_folders(folder)

    def open(self, path: str, mode: str) -> object:
        ways = [way for way in mode if way in "rwxa"] or ["r"]
        if len(ways) > 1:
            raise ValueError("mode must have only one of r, w, x and a, not %r" % mode)
        self._recover()
        self._mount.settle(path + SUFFIX)
        if ways[0] != "r" and not turn.is_mine():
            turn.run(restore_folder_of, self._mount, path)
        found = turn.run(self._to_open, path, ways[0])
        if isinstance(found, tuple):
            return disk.open_plain(path, mode)
        appender = self._mount.appender(path + SUFFIX)
        if not found:
            turn.refuse_a_callback()
            turn.run(self._create, path + SUFFIX)
        elif ways[0] == "w":
            appender.truncate()
        file = MountedFile(self._mount, appender, mode)
        if ways[0] == "r" and "+" not in mode:
            file.position().keep_to(found)
        return file

    def stat(self, path: str) -> "tuple[int, ...]":
        self._recover()
        self._mount.settle(path + SUFFIX)
        return turn.run(self._stat, path)

    def entries(self, path: str, as_bytes: bool) -> "list[tuple[str | bytes, int, int, int]]":
        self._recover()
        for appender in list(self._mount.appenders.values()):
            appender.flush_if_whole()
        found = turn.run(self._entries, path)
        return [(name.encode() if as_bytes else name, kind, 0, size) for name, kind, size in found]

    def mkdir(self, path: str) -> None:
        turn.refuse_a_callback()
        self._recover()
        self._with_room(self._mkdir, path)

    def remove(self, path: str) -> None:
        turn.refuse_a_callback()
        self._recover()
        turn.run(self._remove, path)

    def rename(self, path: str, new_path: str) -> None:
        turn.refuse_a_callback()
        self._recover()
        for appender in list(self._mount.appenders.values()):
            if (appender.path[: -len(SUFFIX)] + "/").lower().startswith(path.lower() + "/"):
                appender.flush(if_there_is_room=True)
        is_another = path.lower() != new_path.lower()  # on FAT, a copy would empty the same file
        if is_another and split(new_path.rpartition("/")[2]) and self._is_plain_file(path):
            self._copy_to_a_log(path, new_path)
        else:
            self._with_room(self._rename, path, new_path)

    def _with_room(self, change: "Callable[..., None]", path: str, *others: str) -> None:
        """Old data goes only if it must, as the program may be going through a listing."""
        mount = self._mount
        try:
            turn.run(change, path, *others)
        except OSError as error:
            if error.errno != disk.ENOSPC or mount.min_free is None or mount.has_intent:
                raise
            turn.run(lambda: mount.kept_up().limits.make_sure_of_room(path + SUFFIX, 0))
            turn.run(change, path, *others)

    def _is_plain_file(self, path: str) -> bool:
        found = turn.run(self._find, path)
        return isinstance(found, tuple) and not _is_folder(found)

    def _copy_to_a_log(self, path: str, new_path: str) -> None:
        """Under a name such as `a.salz`, a plain file could be taken for a part of the log `a`."""
        with self.open(new_path, "wb") as file:  # type: ignore[attr-defined]
            for at in range(0, turn.run(disk.size_of, path), _COPIED):
                file.write(turn.run(disk.read, path, at, _COPIED))
        turn.run(disk.remove, path)

    def _recover(self) -> None:
        """Get ready to look at a name. A callback cannot, if it has interrupted a replacement."""
        if self._mount.has_intent:
            turn.refuse_a_callback()
            turn.run(self._mount.recover)

    # The rest runs inside the turn.

    def _find(self, path: str) -> "Found":
        """Raises OSError unless the name's folder exists."""
        status = disk.status(path)
        if status and not self._is_hidden(path):
            return status
        if _is_too_long(path):
            return None
        try:
            log = Snapshot(path + SUFFIX)
        except OSError as error:
            if error.errno != disk.ENOENT:
                raise
            is_below_a_file = path.startswith(self._mount.folder + "/") and self._find(
                folder_of(path)
            )
            raise OSError(_ENOTDIR if is_below_a_file else disk.ENOENT)
        return log if log.is_log else None

    def _is_hidden(self, path: str) -> bool:
        """Tell whether a file that exists is a log's, or the mount's own."""
        found = split(path.rpartition("/")[2])
        if found and not disk.is_folder(path):
            return path.lower() in _lower(Snapshot(joined(folder_of(path), found[0])))
        return path == self._mount.folder + INTENT

    def _to_open(self, path: str, way: str) -> "Found":
        """Return what has a name, once that is seen to be fit for opening in this way."""
        found = self._find(path)
        if way == "r":
            _existing(found)
        if found and way == "x":
            raise OSError(_EEXIST)
        if _is_folder(found):
            raise OSError(_EISDIR)
        if not found:
            _check_name(path)
        return found

    def _create(self, path: str) -> None:
        self._mount.forget(path)
        self._mount.kept_up().create(path)

    def _stat(self, path: str) -> "tuple[int, ...]":
        found = _existing(self._find(path))
        if isinstance(found, tuple):
            return found
        newest = found.journal.name if found.has_journal else found.names()[-1]
        times = (disk.status(newest) or (0,) * 10)[7:10]
        return (_FILE, 0, 0, 0, 0, 0, size_of_log(found)) + times

    def _entries(self, folder: str) -> "list[tuple[str, int, int]]":
        if not _is_folder(_existing(self._find(folder))):
            raise OSError(_ENOTDIR)
        entries = entries_of(folder)
        shown = {}
        hidden = {(self._mount.folder + INTENT).lower()}
        for name, endings in logs_among(entries).items():
            log = Snapshot(joined(folder, name), as_listed(endings))
            if log.is_log:
                shown[name[: -len(SUFFIX)]] = _FILE, size_of_log(log)
                hidden.update(_lower(log))
        for name, kind, size in entries:
            if joined(folder, name).lower() not in hidden:
                shown[name] = kind, size
        names = sorted(shown, key=lambda name: name.encode() + b"\xff")  # as littlefs has them
        return [(name, shown[name][0], shown[name][1]) for name in names]

    def _mkdir(self, path: str) -> None:
        restore_folder_of(self._mount, path)
        if self._find(path):
            raise OSError(_EEXIST)
        disk.make_folder(path)

    def _remove(self, path: str) -> None:
        found = _existing(self._find(path))
        if isinstance(found, Snapshot):
            self._remove_log(found.path)
        elif _is_folder(found):
            self._remove_folder(path)
        else:
            disk.remove(path)

    def _remove_log(self, path: str) -> None:
        from ..storage.removal import remove_log

        self._mount.forget(path)
        remove_log(path)
        if appender := self._mount.appenders.get(path):
            appender.discard()

    def _remove_folder(self, path: str) -> None:
        if path == self._mount.folder:
            raise OSError(_EINVAL)
        if entries_of(path):
            raise OSError(_ENOTEMPTY)
        disk.remove_folder(path)

    def _rename(self, path: str, new_path: str) -> None:
        from .renaming import rename, rename_plain

        restore_folder_of(self._mount, new_path)
        found, target = _existing(self._find(path)), self._find(new_path)
        if self._mount.folder in (path, new_path) or new_path.startswith(path + "/"):
            raise OSError(_EINVAL)
        if path == new_path:
            return
        if path.lower() == new_path.lower() and disk.is_fat(path):
            target = None  # it is the same file
        if target and _is_folder(found) != _is_folder(target):
            raise OSError(_EISDIR if _is_folder(target) else _ENOTDIR)
        if isinstance(found, Snapshot):
            _check_name(new_path)
            rename(self._mount, found.path, new_path + SUFFIX)
            return
        if not target and disk.status(new_path) and path.lower() != new_path.lower():
            raise OSError(_EEXIST, "a log's own file has the name " + new_path)
        if _is_folder(target) and entries_of(new_path):
            raise OSError(_ENOTEMPTY)
        rename_plain(self._mount, path, new_path)
        if isinstance(target, Snapshot):
            self._remove_log(target.path)


def _existing(found: "Found") -> "Snapshot | tuple[int, ...]":
    if not found:
        raise OSError(disk.ENOENT)
    return found


def _is_folder(found: "Found") -> bool:
    return isinstance(found, tuple) and bool(found[0] & disk.FOLDER)


def _lower(log: Snapshot) -> "list[str]":
    return [name.lower() for name in log.names()]


def _is_too_long(path: str) -> bool:
    return len(path.rpartition("/")[2].encode()) > _LONGEST_NAME


def _check_name(path: str) -> None:
    if _is_too_long(path):
        raise OSError(_ENAMETOOLONG)


def _make_folders(path: str) -> None:
    if not disk.status(path):
        _make_folders(folder_of(path))
        disk.make_folder(path)
    elif not disk.is_folder(path):
        raise OSError(_ENOTDIR, path + " is a file, and no folder")
