"""Finds the logs on a board, and copies their files."""

import base64
import contextlib
import hashlib
import os
import posixpath
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import IO, Any

from ..decoder.header import MAGIC
from ..errors import ChecksumError
from ..logs import log_of, number_in, part_name, strangers
from ..survey import JOURNAL, WITNESS, Survey, survey
from .link import BoardError, Link

Progress = Callable[[int], object]

_PIECE = 4608
_SHOWN = 12
# How only salz begins a file: with a segment of its own, or a gzip member that holds a header.
_OWN = MAGIC, b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x04\0sH"


@dataclass(frozen=True)
class RemoteLog:
    path: str  # absolute
    name: str  # from the top of the board's filesystem
    survey: Survey

    @property
    def sizes(self) -> dict[int, int]:
        return self.survey.sizes

    def strangers(self) -> list[str]:
        return strangers(self.name, self.survey)

    def file(self, number: int) -> str:
        return part_name(self.path, number)

    @property
    def size(self) -> int:
        return sum(self.sizes.values())


def local_name(remote: str) -> str:
    """Return a name that stays inside a folder, whatever the host takes for a separator."""
    name = remote.rpartition("/")[2].replace("\\", "_").replace(":", "_")
    return name if name.strip(". ") else "_" + name


def digest_of(file: IO[bytes]) -> str:
    state = hashlib.sha256()
    file.seek(0)
    while data := file.read(1 << 16):
        state.update(data)
    return state.hexdigest()


class Flash:
    """A board's filesystem, and the `identity` of the board if it has one."""

    def __init__(self, link: Link) -> None:
        self._link = link
        link.load("fetch")
        self._top, self._current, self.identity = self._call("about")

    def absolute(self, path: str | None) -> str:
        if path is None:
            return str(self._top)
        return "/" + posixpath.normpath(
            posixpath.join(self._current, path.removeprefix(":"))
        ).lstrip("/")

    def space(self, folder: str | None) -> tuple[int, int]:
        """Return the free and the total bytes of a folder's filesystem."""
        status = self._link.call("os.statvfs", self.absolute(folder))  # a large card is slow
        return status[1] * status[4], status[1] * status[2]

    def find(self, remote: str) -> RemoteLog:
        """Return the log of this name, or raise a BoardError that says what is there instead."""
        path = self.absolute(remote)
        folder, name = posixpath.split(log_of(path))
        self._check_folder(folder)
        log = self._log_at(path, dict(self._list(folder, name.lower())))
        if log.sizes or log.survey.has_stub:
            return log
        names = sorted(posixpath.basename(other) for other, _ in self._list(folder, ""))
        seen = ", ".join(map(repr, names[:_SHOWN])) or "no files"
        more = f" and {len(names) - _SHOWN:,} more" * (len(names) > _SHOWN)
        raise BoardError(f"the board has no log {remote!r}; that folder holds {seen}{more}")

    def logs(self, folder: str | None) -> list[RemoteLog]:
        """Return what may be logs in a folder and below it, those nearest the top first."""
        top = self.absolute(folder)
        self._check_folder(top)
        entries = list(self._entries(top, None))
        groups: dict[str, dict[str, int]] = {}
        for path, size, _ in entries:
            groups.setdefault(log_of(path).lower(), {})[path] = size
        found: dict[str, RemoteLog] = {}
        claimed = set()
        for path, _, marked in sorted(entries, key=lambda entry: (entry[0].count("/"), entry[0])):
            name = log_of(path)
            if (marked or name.lower().endswith((".salz", ".zz"))) and path not in claimed:
                group = groups[name.lower()]
                if name not in group and (size := self.size(name)) >= 0:
                    group = group | {name: size}  # its beginning may be damaged
                log = self._log_at(path, group)
                if log.sizes:
                    found[log.path] = log
                spelt = {log.file(number) for number in [*log.sizes, *log.survey.texts]}
                respelt = {other.lower() for other in spelt - set(groups[name.lower()])}
                claimed |= spelt | {other for other in group if other.lower() in respelt}
        return list(found.values())

    def is_certain(self, log: RemoteLog) -> bool:
        """Tell whether all of a log's files are salz's. Other programs write gzip and zlib too.

        They are if it is named .salz or has a journal, or if each begins as only salz's do.
        """

        def is_own(number: int) -> bool:
            return self.read(log.file(number), 0, max(map(len, _OWN))).startswith(_OWN)

        if log.path.lower().endswith(".salz") or JOURNAL in log.sizes and is_own(JOURNAL):
            return True
        return bool(log.size) and all(is_own(n) for n, size in log.sizes.items() if size)

    def fetch(self, path: str, start: int, end: int, target: IO[bytes], progress: Progress) -> None:
        """Make `target` hold a file's bytes from `start` to `end`, checked by the board's hash.

        What it holds from an earlier try is kept if it is right.
        """
        held = target.seek(0, os.SEEK_END)
        if held and (
            start + held > end or digest_of(target) != self.digest(path, start, start + held)
        ):
            held = target.truncate(target.seek(0))
        progress(held)
        for at in range(start + held, end, _PIECE):
            with contextlib.suppress(ValueError):
                progress(target.write(self.read(path, at, min(_PIECE, end - at))))
        if digest_of(target) != self.digest(path, start, end):
            target.truncate(0)
            raise ChecksumError(f"{path!r} changed on its way here: check the cable, and retry")
        target.seek(0)

    def read(self, path: str, start: int, count: int) -> bytes:
        return base64.b64decode(self._call("read", path, start, count))

    def size(self, path: str) -> int:
        """Return a file's size; or -1 if there is none, and -2 for a folder."""
        return int(self._call("size", path))

    def digest(self, path: str, start: int, end: int) -> str:
        return str(self._call("digest", path, start, end).decode())

    def delete(self, log: RemoteLog) -> None:
        """Delete the journal and then the oldest part first, so that a cut leaves a sound log."""
        for number in log.sizes:
            if self.size(log.file(number)) != log.sizes[number]:
                raise BoardError(f"{log.name} is being written, so it stays on the board")
        for number in sorted(log.sizes, key=lambda number: (number != JOURNAL, number)):
            self._link.call("os.remove", log.file(number))
        if log.survey.has_stub:
            self._link.call("os.remove", log.path)
        if self.size(log.path + WITNESS) == 0:
            self._link.call("os.remove", log.path + WITNESS)

    def _log_at(self, path: str, listed: dict[str, int]) -> RemoteLog:
        """Return the log that a file belongs to. A backup is a log of its own."""
        log = self._gather(log_of(path), listed)
        is_backup = number_in(log.path, path) in log.survey.backups
        return self._gather(path, listed) if is_backup else log

    def _gather(self, path: str, listed: dict[str, int]) -> RemoteLog:
        """FAT finds a name in any case, so a file that is listed in another is asked for."""
        sizes = {}
        for other in listed:
            number = number_in(path.lower(), other.lower())
            if number is not None:
                ours = part_name(path, number)
                sizes[number] = listed[ours] if ours in listed else self.size(ours)
        found = survey(
            {number: size for number, size in sizes.items() if size >= 0},
            lambda number, at, count: self.read(part_name(path, number), at, count),
            sizes.get(0) == 0 and self.size(path + WITNESS) >= 0,
        )
        return RemoteLog(path, path.removeprefix(self._top).lstrip("/"), found)

    def _check_folder(self, folder: str) -> None:
        if folder != "/" and self.size(folder) != -2:
            raise BoardError(f"the board has no folder {folder!r}")

    def _list(self, folder: str, start: str) -> Iterator[tuple[str, int]]:
        return ((path, size) for path, size, _ in self._entries(folder, start))

    def _entries(self, folder: str, start: str | None) -> Iterator[tuple[str, int, bool]]:
        self._call("begin_listing", folder.rstrip("/"), start)
        while entries := self._call("more"):
            yield from entries

    def _call(self, function: str, *arguments: object) -> Any:
        with self._link.brisk():
            return self._link.call(function, *arguments)
