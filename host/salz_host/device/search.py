"""Finds every log on a board, and goes on past what cannot be read."""

import posixpath
from collections.abc import Callable, Iterator

from ..folders import is_litter
from ..logs import is_named_as_a_log, log_of
from .files import FOLDER, BoardFiles, Entry, FileError
from .remote_logs import RemoteLog, check_folder, log_at


def search(
    board: BoardFiles, folder: str | None, fail: Callable[[FileError], object]
) -> list[RemoteLog]:
    """Return what may be logs in a folder and below it, those nearest the top first.

    `fail` hears of each file or folder that cannot be read.
    """
    top = board.absolute(folder)
    check_folder(board, top)
    entries = sorted(_walk(board, top, fail), key=lambda each: (each.path.count("/"), each.path))
    groups: dict[str, dict[str, int | None]] = {}
    for entry in entries:
        groups.setdefault(log_of(entry.path).lower(), {})[entry.path] = entry.size
    found: dict[str, RemoteLog] = {}
    claimed: set[str] = set()
    for entry in entries:
        name = log_of(entry.path)
        if entry.path in claimed or not (entry.marked or is_named_as_a_log(entry.path)):
            continue
        group = groups[name.lower()]
        try:
            # Its first file is not listed if the beginning of that is damaged.
            log = log_at(board, entry.path, {name: None} | group)
        except FileError as error:
            fail(error)
            claimed |= set(group)
            continue
        if log.sizes:
            found[log.path] = log
        claimed |= _files_of(log, set(group))
    for entry in entries:
        if entry.size is None and entry.path not in claimed:
            fail(FileError(f"the board cannot read {entry.path}, which may be a log"))
    return list(found.values())


def _walk(board: BoardFiles, top: str, fail: Callable[[FileError], object]) -> Iterator[Entry]:
    """Yield the files below `top` that may be a log's, but none that a computer has left there."""
    inside = "/" if top == board.top else top + "/"
    folders = [top, *(point for point in board.mounts if point.startswith(inside))]
    for folder in folders:  # which grows
        try:
            entries = list(board.entries(folder))
        except FileError as error:
            fail(error)
            continue
        for entry in entries:
            name = posixpath.basename(entry.path)
            if entry.size != FOLDER:
                if entry.marked or not name.startswith("._"):  # a Mac's notes on another file
                    yield entry
            elif not is_litter(name) and entry.path not in folders:
                folders.append(entry.path)


def _files_of(log: RemoteLog, listed: set[str]) -> set[str]:
    """Return a log's paths, also as FAT lists them if that is in another case."""
    spelt = {log.file(number) for number in [*log.sizes, *log.survey.texts]}
    respelt = {path.lower() for path in spelt - listed}
    return spelt | {path for path in listed if path.lower() in respelt}
