"""Compressed input, addressed by offset. `get` gives fewer bytes only where the input ends."""

import sys
from builtins import len, max, min, str, type  # which a board then finds sooner

from .. import load, time
from ..port import Any, as_bytes, const

_FETCH = const(512)
_BEHIND = const(768)  # bytes that a stream keeps, in which to look for a header after damage
_PATIENCE_MS = const(10_000)


def alone(function: Any, *arguments: Any) -> Any:
    """Call a function while no log is being written, by a thread or by a callback."""
    if "salz.log" in sys.modules:
        return load("sharing").alone(function, arguments)
    return function(*arguments)


class Memory:
    floor = 0  # the lowest offset that may be asked for

    def __init__(self, data: Any) -> None:
        if type(data) is str:
            raise TypeError("compressed data must be bytes-like, not str")
        self._view = memoryview(as_bytes(data))

    def get(self, at: int, count: int) -> bytes:
        return bytes(self._view[at : at + count])


class File:
    """The first `end` bytes of a file. littlefs reuses the blocks that a reader is looking at once
    the file is written, so it is opened anew for each fetch. `check` is called before each.
    """

    floor = 0

    def __init__(self, name: str, end: int, check: Any = int) -> None:
        self.name = name
        self.end = end
        self._check = check
        self._base = 0
        self._data = b""

    def get(self, at: int, count: int) -> bytes:
        count = max(min(count, self.end - at), 0)
        if count and not 0 <= at - self._base <= len(self._data) - count:
            alone(self._fetch, at, max(count, _FETCH))
        return self._data[at - self._base : at - self._base + count]

    def _fetch(self, at: int, count: int) -> None:
        self._check()
        with open(self.name, "rb") as file:
            file.seek(at)
            self._base, self._data = at, file.read(count)


class Stream:
    """Reads no more than is asked for, so that it waits for no byte that is not needed."""

    def __init__(self, stream: Any) -> None:
        if not hasattr(stream, "read"):
            raise TypeError("stream must have a read method")
        self._stream = stream
        self._data = b""
        self._ended = False
        self.floor = 0

    def get(self, at: int, count: int) -> bytes:
        while not self._ended and (wanted := at + count - self.floor - len(self._data)) > 0:
            spent = max(min(at - self.floor, len(self._data)) - _BEHIND, 0)
            piece = self._read(wanted)
            self._data = self._data[spent:] + piece
            self.floor += spent
            self._ended = not piece
        return self._data[at - self.floor : at - self.floor + count]

    def _read(self, count: int) -> bytes:
        since = time.ticks_ms()
        while (piece := self._stream.read(count)) is None:  # nothing has come yet
            if time.ticks_diff(time.ticks_ms(), since) > _PATIENCE_MS:
                raise OSError(__import__("errno").ETIMEDOUT)
            time.sleep_ms(1)
        if type(piece) is str:
            raise TypeError("compressed data must be read in binary mode")
        return piece


def find(source: Any, marks: Any, start: int, stop: int) -> int:
    """Return the offset of the first mark, of at most 4 bytes, within start:stop; or else -1."""
    while piece := start < stop and source.get(start, min(stop - start, 256)):
        found = [at for at in (piece.find(mark) for mark in marks) if at >= 0]
        if found:
            return start + min(found)
        if len(piece) < 256:
            break
        start += 253
    return -1
