"""Replaces one of a mount's logs, by another or by new data, as if in one step.

A log has several files, so the mount first writes down what it intends. If a power cut or an error
stops it, `finish` does the rest before anything else. Call these inside the turn.

    the intent      one entry: the log's path and a 0, the other's path and a 0, or the new journal
    one more byte   once the log's old files are gone, as the other's then take their names
"""

from ..runtime.port import TYPE_CHECKING, const
from ..storage import disk, entries
from ..storage.claims import opened, release
from ..storage.file import File
from ..storage.names import SUFFIX, journal_name
from ..storage.removal import remove_files
from ..storage.snapshot import Snapshot
from .listing import split
from .mount import INTENT

if TYPE_CHECKING:
    from .mount import Mount

_COPIED = const(1024)  # bytes at a time


def rename(mount: "Mount", path: str, new_path: str) -> None:
    _let_go(mount, path)
    _let_go(mount, new_path)
    if path.lower() == new_path.lower() and disk.is_fat(path):  # either name reaches each file
        for name in Snapshot(path).names():
            disk.rename(name, new_path + name[len(path) :])
    elif not _intend(mount, new_path, path, b""):
        raise OSError(disk.ENOSPC)
    _follow(mount, path, new_path)
    finish(mount)


def rename_plain(mount: "Mount", path: str, new_path: str) -> None:
    """Rename a plain file, or a folder with all the logs in it."""
    inside = [log for log in list(mount.appenders) + list(opened) if log.startswith(path + "/")]
    for log in inside:
        _let_go(mount, log)
    disk.rename(path, new_path)
    for log in inside:
        _follow(mount, log, new_path + log[len(path) :])


def replace(mount: "Mount", path: str, journal: bytes) -> None:
    """Make a journal the whole of a log."""
    _let_go(mount, path)
    log = Snapshot(path)
    if not log.files() and not log.survey.rotated:
        _write_log(path, journal)
    elif _intend(mount, path, "", journal):
        finish(mount)
    else:  # the disk is full, which may be why the program empties this file
        remove_files(log)
        _write_log(path, journal)


def finish(mount: "Mount") -> None:
    name = mount.folder + INTENT
    disk.settle(mount.folder)
    size = disk.size_of(name)
    if found := entries.read(File(name, size), 0):  # or else it was never whole, and nothing began
        _, body, end = found
        log, other, journal = body.split(b"\0", 2)
        path = mount.folder + log.decode()
        for old in _names_to_clear(Snapshot(path)) if size == end else ():
            disk.remove(old)
        if not other:
            _write_log(path, journal)
        else:
            if size == end and not disk.Write(name, end, b"\0").run():
                raise OSError(disk.ENOSPC)
            _move(mount.folder + other.decode(), path, name + "-copy")
    disk.remove(name)
    mount.has_intent = False


def _let_go(mount: "Mount", path: str) -> None:
    release(path)
    mount.forget(path)


def _follow(mount: "Mount", path: str, new_path: str) -> None:
    """Files that are open go on under the new name. What waited for the old one there is gone."""
    if replaced := mount.appenders.pop(new_path, None):
        replaced.discard()
        replaced.retire()
    if appender := mount.appenders.pop(path, None):
        appender.path = new_path
        mount.appenders[new_path] = appender
    if mount.upkeep:
        mount.upkeep.follow(path, new_path)


def _intend(mount: "Mount", path: str, other: str, journal: bytes) -> bool:
    """Tell whether there was room. The paths are within the folder, as a card's may change."""
    start = len(mount.folder)
    body = b"\0".join((path[start:].encode(), other[start:].encode(), journal))
    mount.has_intent = True
    fitted = disk.Write(mount.folder + INTENT, 0, entries.entry(entries.RECORDS, 0, body)).run()
    if not fitted:
        finish(mount)  # which clears away what there is of it
    return fitted


def _names_to_clear(log: Snapshot) -> "list[str]":
    """Return those of all that shows under a log's name, which may be a plain file."""
    plain = log.path[: -len(SUFFIX)]
    return log.names() + ([] if split(plain.rpartition("/")[2]) else [plain])


def _write_log(path: str, journal: bytes) -> None:
    writes = [disk.Write(journal_name(path), 0, journal, True)]
    if disk.size_of(path) < 0:
        writes.insert(0, disk.Write(path, 0, b""))
    for write in writes:
        if not (write.fits() and write.run()):
            raise OSError(disk.ENOSPC)


def _move(path: str, new_path: str, spare: str) -> None:
    for name in Snapshot(path).names():
        new_name = new_path + name[len(path) :]
        size = disk.size_of(new_name)
        if size < 0:
            disk.rename(name, new_name)
        elif size == disk.size_of(name) and disk.is_fat(name):
            _part_twins(name, new_name, size, spare)


def _part_twins(name: str, new_name: str, size: int, spare: str) -> None:
    """A cut in FAT's rename left two names for the same clusters. Deleting either frees them."""
    disk.remove(spare)
    for at in range(0, size or 1, _COPIED):
        if not disk.Write(spare, at, disk.read(name, at, _COPIED)).run():
            raise OSError(disk.ENOSPC)
    disk.remove(new_name)
    disk.rename(spare, new_name)
    disk.remove(name)
