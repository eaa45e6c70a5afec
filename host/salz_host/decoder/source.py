"""Compressed input, addressed by offset, of which only a sliding part is kept."""

import re
from collections.abc import Iterator
from typing import IO

_READ = 1 << 16
_PADDING = 1 << 20


def chunks(file: IO[bytes]) -> Iterator[bytes]:
    while data := file.read(8192):
        yield data


class Source:
    """A binary file that need not be seekable. Bytes stay until they are released."""

    def __init__(self, file: IO[bytes]) -> None:
        # read1 returns what a pipe has, so output keeps up with a live log.
        self._read = getattr(file, "read1", file.read)
        self._buffer = bytearray()
        self._base = 0
        self._ended = False
        self.floor = 0  # the lowest offset that may still be asked for

    @property
    def seen(self) -> int:
        """How many bytes have been read from the file."""
        return self._base + len(self._buffer)

    def get(self, offset: int, count: int) -> bytes:
        """Return `count` bytes from `offset`, or fewer where the input ends."""
        while self.seen < offset + count and self._extend():
            pass
        start = offset - self._base
        return bytes(self._buffer[start : start + count])

    def release(self, offset: int) -> None:
        """Promise not to ask for anything before `offset`."""
        self.floor = max(self.floor, offset)

    def find(self, mark: "re.Pattern[bytes]", start: int, stop: int) -> int | None:
        """Return the offset of the first `mark` within start:stop of what has been read."""
        found = mark.search(self._buffer, start - self._base, max(stop - self._base, 0))
        return self._base + found.start() if found else None

    def skip_to(self, mark: "re.Pattern[bytes]", start: int) -> int | None:
        """Read on, releasing all the way, to the next `mark`, which is at most 4 bytes long."""
        while (found := self.find(mark, start, self.seen)) is None:
            start = max(start, self.seen - 3)
            self.release(start)
            if not self._extend():
                return None
        self.release(found)
        return found

    def only_zeros_from(self, offset: int) -> bool:
        """Tell whether nothing but zeros follows, up to a mebibyte of them."""
        if self.get(offset, 1) != b"\0":
            return False
        rest = self.get(offset, _PADDING + 1)
        return len(rest) <= _PADDING and not any(rest)

    def _extend(self) -> bool:
        done = min(self.floor, self.seen) - self._base
        del self._buffer[:done]
        self._base += done
        piece = b"" if self._ended else self._read(_READ)
        if isinstance(piece, str):
            raise TypeError("compressed data must be read in binary mode")
        self._buffer += piece
        self._ended = not piece
        return not self._ended
