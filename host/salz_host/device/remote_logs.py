"""A log on a board: which files are its own, and how it is deleted."""

import dataclasses
import posixpath
from collections.abc import Mapping
from dataclasses import dataclass

from ..errors import first_few
from ..logs import OWN_STARTS, log_of, number_in, part_name, strangers
from ..survey import JOURNAL, WITNESS, Survey, survey
from .files import FOLDER, BoardFiles, FileError, UnreadableError

_SHOWN = 12

Sizes = Mapping[str, int | None]  # of files, by path, as a listing gave them


@dataclass(frozen=True)
class RemoteLog:
    path: str  # absolute
    name: str  # from the top of the board's filesystem
    survey: Survey

    @property
    def sizes(self) -> dict[int, int]:
        return self.survey.sizes

    @property
    def size(self) -> int:
        return sum(self.sizes.values())

    def strangers(self) -> list[str]:
        return strangers(self.name, self.survey)

    def file(self, number: int) -> str:
        return part_name(self.path, number)

    def without(self, path: str) -> "RemoteLog | None":
        """Return the log with this part as a gap, or None if no later part would show that gap."""
        number = number_in(self.path, path)
        if number in (None, JOURNAL, max(self.sizes, default=0)) or not self.sizes.get(number):
            return None
        found = dataclasses.replace(self.survey, sizes=self.sizes | {number: 0})
        return dataclasses.replace(self, survey=found)


def find(board: BoardFiles, remote: str) -> RemoteLog:
    """Return the log of this name, or raise a FileError that says what is there instead."""
    path = board.absolute(remote)
    folder, name = posixpath.split(log_of(path))
    check_folder(board, folder)
    log = log_at(board, path, {entry.path: entry.size for entry in board.entries(folder, name)})
    if log.sizes or log.survey.has_stub:
        return log
    names = sorted(posixpath.basename(entry.path) for entry in board.entries(folder, ""))
    seen = first_few(list(map(repr, names)), _SHOWN) or "no files"
    raise FileError(f"the board has no log {remote!r}; that folder holds {seen}")


def check_folder(board: BoardFiles, folder: str) -> None:
    if folder != "/" and board.size(folder) != FOLDER:
        raise FileError(f"the board has no folder {folder!r}")


def log_at(board: BoardFiles, path: str, listed: Sizes) -> RemoteLog:
    """Return the log that a file belongs to. A backup is a log of its own."""
    log = _gather(board, log_of(path), listed)
    is_backup = number_in(log.path, path) in log.survey.backups
    return _gather(board, path, listed) if is_backup else log


def is_certain(board: BoardFiles, log: RemoteLog) -> bool:
    """Tell whether all of a log's files are salz's. Other programs write gzip and zlib too.

    They are if it is named .salz or has a journal, or if each begins as only salz's do.
    """

    def is_own(number: int) -> bool:
        return _peek(board, log.file(number), 0, max(map(len, OWN_STARTS))).startswith(OWN_STARTS)

    if log.path.lower().endswith(".salz") or JOURNAL in log.sizes and is_own(JOURNAL):
        return True
    return bool(log.size) and all(is_own(n) for n, size in log.sizes.items() if size)


def delete(board: BoardFiles, log: RemoteLog) -> None:
    """Delete the journal and then the oldest part first, so that a cut leaves a sound log."""
    for number in log.sizes:
        if board.size(log.file(number)) != log.sizes[number]:
            raise FileError(f"{log.name} is being written, so it stays on the board")
    for number in sorted(log.sizes, key=lambda number: (number != JOURNAL, number)):
        board.remove(log.file(number))
    if log.survey.has_stub:
        board.remove(log.path)
    if board.size(log.path + WITNESS) == 0:
        board.remove(log.path + WITNESS)


def _peek(board: BoardFiles, path: str, start: int, count: int) -> bytes:
    """A file that cannot be read counts as a part, so that fetching it names the fault."""
    try:
        return board.read(path, start, count)
    except UnreadableError:
        return b""


def _gather(board: BoardFiles, path: str, listed: Sizes) -> RemoteLog:
    """FAT finds a name in any case, so a file that is listed in another is asked for."""
    sizes = {}
    for other in listed:
        number = number_in(path.lower(), other.lower())
        if number is not None:
            size = listed.get(part_name(path, number))
            sizes[number] = board.size(part_name(path, number)) if size is None else size
    found = survey(
        {number: size for number, size in sizes.items() if size >= 0},
        lambda number, at, count: _peek(board, part_name(path, number), at, count),
        sizes.get(0) == 0 and board.size(path + WITNESS) >= 0,
    )
    return RemoteLog(path, board.name_of(path), found)
