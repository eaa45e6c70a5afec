"""A board's files: lists, reads, checks and deletes them, and knows nothing of logs."""

import base64
import contextlib
import hashlib
import os
import posixpath
from collections.abc import Callable, Iterator
from typing import IO, Any, NamedTuple

from ..errors import ChecksumError
from ..names import as_bytes, as_text
from .link import BoardError, Link, RemoteError

Progress = Callable[[int], object]

FOLDER = -2  # in place of a size
_NONE = -1  # likewise
_PIECE = 4608
_SMALLEST_PIECE = 144
_LISTED = 25  # entries in one answer


class FileError(BoardError):
    """Something is wrong with one file or folder, and the board can still be used."""


class UnreadableError(FileError):
    def __init__(self, path: str, cause: str) -> None:
        self.path = path
        super().__init__(f"the board cannot read {path} ({cause})")


class Entry(NamedTuple):
    path: str
    size: int | None  # None if it cannot be read
    marked: bool  # it begins as a log's file does


def digest_of(file: IO[bytes]) -> str:
    state = hashlib.sha256()
    file.seek(0)
    while data := file.read(1 << 16):
        state.update(data)
    return state.hexdigest()


class BoardFiles:
    """`top` is the root of the filesystem, and `identity` tells the board from others."""

    def __init__(self, link: Link) -> None:
        self._link = link
        self._piece = _PIECE
        link.load("mounts")
        link.load("fetch")
        self.top, self._current, self.identity = link.call("_files.about")
        self.mounts: list[str] = link.call("_mounts")

    def absolute(self, path: str | None) -> str:
        """A path in a mount of salz's leads to where that stores it."""
        if path is None:
            return str(self.top)
        whole = posixpath.join(self._current, path.removeprefix(":"))
        whole = "/" + posixpath.normpath(whole).lstrip("/")
        for point, folder in self._link.folders.items():
            if (whole + "/").startswith(point + "/"):
                real = folder.rstrip("/") + whole[len(point) :] or "/"
                return real + ".salz" if self.size(real) == _NONE else real
        return whole

    def name_of(self, path: str) -> str:
        """Return a path as it is shown: from the top, with no slash in front."""
        return path.removeprefix(self.top).lstrip("/")

    def space(self, folder: str | None) -> tuple[int, int]:
        """Return the free and the total bytes of a folder's filesystem."""
        path = as_bytes(self.absolute(folder))
        status = self._link.call("os.statvfs", path)  # not brisk, as a large card is slow
        return status[1] * status[4], status[1] * status[2]

    def entries(self, folder: str, start: str | None = None) -> Iterator[Entry]:
        """Yield the files whose names have this start, in any case.

        With no start, yield the folders, and the files that may be a log's.
        """
        folder = folder.rstrip("/")
        found = self._call("list", folder, None if start is None else as_bytes(start).lower())
        while True:
            for name, size, marked in found:
                yield Entry(f"{folder}/{as_text(name)}", size, marked)
            if len(found) < _LISTED:
                break
            with self._blaming(folder):
                found = self._link.call("_files.more")
        # FAT ends a listing in silence when the card fails, but the search for a name does not.
        self.size(f"{folder}/no-such.name")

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
        with contextlib.suppress(ValueError):  # the hash then shows that a piece was spoilt
            for data in self._pieces(path, start + held, end):
                progress(target.write(data))
        if digest_of(target) != self.digest(path, start, end):
            target.truncate(0)
            raise ChecksumError(f"{path!r} changed on its way here: check the cable, and retry")
        target.seek(0)

    def read(self, path: str, start: int, count: int) -> bytes:
        return base64.b64decode(self._call("read", path, start, count))

    def size(self, path: str) -> int:
        """Return a file's size; or -1 if there is none, and FOLDER for a folder."""
        return int(self._call("size", path))

    def digest(self, path: str, start: int, end: int) -> str:
        return str(self._call("digest", path, start, end).decode())

    def remove(self, path: str) -> None:
        self._link.call("os.remove", as_bytes(path))

    def _pieces(self, path: str, at: int, end: int) -> Iterator[bytes]:
        """Pieces get smaller if need be, as a program that was not reset fragments the heap."""
        while at < end:
            count = min(self._piece, end - at)
            try:
                yield self.read(path, at, count)
                at += count
            except RemoteError as error:
                if error.kind != "MemoryError" or self._piece <= _SMALLEST_PIECE:
                    raise
                self._piece //= 2

    def _call(self, method: str, path: str, *arguments: object) -> Any:
        with self._blaming(path):
            return self._link.call(f"_files.{method}", as_bytes(path), *arguments)

    @contextlib.contextmanager
    def _blaming(self, path: str) -> Iterator[None]:
        try:
            with self._link.brisk():
                yield
        except RemoteError as error:
            if error.kind != "OSError":
                raise
            raise UnreadableError(path or "/", error.line) from None
