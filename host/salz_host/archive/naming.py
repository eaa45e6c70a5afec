"""Chooses the name of a log's archive, so that no two logs ever share a file."""

import os
import re
import zlib
from collections.abc import Callable

from ..logs import files_of, is_archive, log_of, note_of
from ..names import as_bytes, local_name
from .state import ArchiveError, read_note


def path_for(folder: str, remote: str) -> str:
    """A log has its own name. If another has taken that, it gets its folder in front."""
    names = _names(remote, local_name)
    for name in names + _names(remote, _unfiltered):
        path = os.path.join(folder, name)
        if _is_kept(path) and read_note(note_of(path))[0].remote == remote:
            return path
    for name in names:
        if not _is_taken(folder, name):
            path = os.path.join(folder, name)
            if files_of(path):
                raise ArchiveError(f"{path} was not made by sync: choose another folder with -o")
            return path
    raise ArchiveError(f"{folder} has no free name for it: choose another folder with -o")


def _names(remote: str, spell: Callable[[str], str]) -> list[str]:
    joined = remote.replace("/", "_")
    unique = f"{zlib.crc32(as_bytes(remote)):08x}_{joined}"
    names = []
    for name in map(spell, [remote, joined, unique]):
        if name.startswith("."):  # which is kept for notes
            name = "_" + name
        if log_of(name) != name:  # it would pass for another log's part
            name += ".salz"
        names.append(name)
    return names


def _unfiltered(remote: str) -> str:
    """An archive that has a name which only this computer takes, such as `a?`, keeps it."""
    name = re.sub(r"[\\:\ud800-\udfff]", "_", remote.rpartition("/")[2])
    return name if name.strip(". ") else "_" + name


def _is_taken(folder: str, name: str) -> bool:
    """Tell whether a folder or another archive is in the way of this name."""
    for entry in os.listdir(folder):
        if _clash(name, entry) and os.path.isdir(os.path.join(folder, entry)):
            return True
        noted = re.fullmatch(r"(?s)\.(.+)\.sync", entry)
        if noted and _clash(name, noted[1]) and _is_kept(os.path.join(folder, noted[1])):
            return True
    return False


def _is_kept(path: str) -> bool:
    return is_archive(path) and bool(files_of(path))


def _clash(one: str, other: str) -> bool:
    """Tell whether two logs could have a file of one name, on a computer that ignores case."""
    shorter, longer = sorted([one.casefold(), other.casefold()], key=len)
    return bool(re.fullmatch(re.escape(shorter) + r"(\.journal|\.[0-9]{6,})?", longer))
