"""Sorts the files of a mount's folder into logs and others, by their names. Use it in the turn."""

from ..runtime.port import TYPE_CHECKING
from ..storage import disk
from ..storage.names import SUFFIX

if TYPE_CHECKING:
    from collections.abc import Iterator

JOURNAL_ENDING = ".journal"


def split(name: str) -> "tuple[str, str] | None":
    """Return the log that a file of this name would belong to, and the rest of the name."""
    at = name.lower().rfind(SUFFIX) + len(SUFFIX)
    ending = name[at:].lower()
    is_number = len(ending) > 6 and ending[0] == "." and ending[1:].isdigit()
    if at > len(SUFFIX) and (ending in ("", JOURNAL_ENDING) or is_number):
        return name[:at], ending
    return None


def entries_of(folder: str) -> "list[tuple[str, int, int]]":
    """Return the name, kind and size of each. One that is not UTF-8 has no name to show."""
    found = []
    disk.finish_writes(folder)
    with disk.Access(folder):
        for name, kind, size in disk.entries_in(folder.encode()):
            try:
                if name not in (b".", b".."):
                    found.append((name.decode(), kind, size))
            except UnicodeError:
                pass
    return found


def logs_among(entries: "list[tuple[str, int, int]]") -> "dict[str, dict[str, int]]":
    """Return the name of each log, and the listed sizes of its files by their endings."""
    logs: dict[str, dict[str, int]] = {}
    for name, kind, size in entries:
        if kind != disk.FOLDER and (found := split(name)):
            logs.setdefault(found[0], {})[found[1]] = size
    return logs


def logs_below(top: str) -> "Iterator[tuple[str, dict[str, int]]]":
    """Yield the path of each log, and the sizes of its files by their endings."""
    folders = [top]
    while folders:
        folder = folders.pop()
        entries = entries_of(folder)
        folders += [joined(folder, name) for name, kind, _ in entries if kind == disk.FOLDER]
        for name, sizes in logs_among(entries).items():
            path = joined(folder, name)
            for ending, size in sizes.items():  # a computer lists no sizes
                sizes[ending] = size or max(disk.size_of(path + ending), 0)
            yield path, sizes


def joined(folder: str, name: str) -> str:
    return folder.rstrip("/") + "/" + name


def as_listed(endings: "dict[str, int]") -> "list[bytes]":
    """Return endings as a Survey takes them."""
    return [ending.encode() for ending in endings]
