"""Reads a file by offset, while it may go on being written."""

from ..runtime.port import const
from . import disk
from .turn import turn

_FETCH = const(1024)


class File:
    """The first `end` bytes of a file. Raises disk.Changed once the file no longer has them.

    littlefs reuses the blocks that a reader is looking at when the file is written. So it is not
    kept open, and each fetch is made inside the turn.
    """

    floor = 0

    def __init__(self, name: str, end: int, tail: bytes = b"") -> None:
        """`tail` has its last bytes, if they were read already."""
        self.name = name
        self.end = end
        self._base = end - len(tail)
        self._data = tail

    def get(self, at: int, count: int) -> bytes:
        count = min(count, self.end - at)
        if count <= 0:
            return b""
        if not self._base <= at <= self._base + len(self._data) - count:
            if turn.is_mine():  # which spares the stack a call
                self._fetch(at, count)
            else:
                turn.run(self._fetch, at, count)
        return self._data[at - self._base : at - self._base + count]

    def check(self) -> None:
        """Is called before each fetch, and may raise disk.Changed."""

    def _fetch(self, at: int, count: int) -> None:
        count = min(max(count, _FETCH), self.end - at)
        self.check()
        try:
            data = disk.read(self.name, at, count)
        except OSError as error:
            if error.errno != disk.ENOENT:
                raise
            data = b""
        if len(data) < count:
            raise disk.Changed(self.name)
        self._base, self._data = at, data
