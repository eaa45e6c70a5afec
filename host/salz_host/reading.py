"""The ways for a program to read compressed data."""

import builtins
import io
import os
import warnings
from collections.abc import Iterator
from typing import IO, Any, NamedTuple

from .decoder.scan import scan
from .errors import UncheckedWarning
from .events import Gap, Segment

MAX_SIZE = 1 << 30


class Recovery(NamedTuple):
    """Every byte that could be verified, and the gaps between them."""

    data: bytes
    gaps: list[Gap]


def decompress(data: bytes, max_size: int | None = MAX_SIZE) -> bytes:
    """Return all that `data` holds. Raises an Error on damage, or on more than `max_size` bytes."""
    return b"".join(_undamaged(io.BytesIO(memoryview(data)), max_size))


def recover(data: bytes, max_size: int | None = MAX_SIZE) -> Recovery:
    """Return what can be verified in damaged `data`. The only Error raised is LimitError."""
    events = list(_warned(io.BytesIO(memoryview(data)), max_size))
    return Recovery(
        b"".join(event for event in events if isinstance(event, bytes)),
        [event for event in events if isinstance(event, Gap)],
    )


def open(
    file: "str | os.PathLike[str] | IO[bytes]",
    mode: str = "rb",
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
) -> IO[Any]:
    """Open a path or a binary file for reading, as gzip.open does. Text is UTF-8 by default.

    A read that reaches damage raises an Error, after all that was verified before it.
    """
    if mode not in ("r", "rb", "rt"):
        raise ValueError(f"mode must be 'rb' or 'rt', not {mode!r}")
    if mode != "rt" and (encoding, errors, newline) != (None, None, None):
        raise ValueError("encoding, errors and newline are for mode 'rt'")
    if isinstance(file, (str, os.PathLike)):
        reader = io.BufferedReader(_Reader(builtins.open(file, "rb"), owned=True))
    else:
        reader = io.BufferedReader(_Reader(file, owned=False))
    if mode == "rt":
        return io.TextIOWrapper(reader, encoding or "utf-8", errors, newline)
    return reader


def _warned(file: IO[bytes], max_size: int | None) -> Iterator[bytes | Segment | Gap]:
    for event in scan(file, max_size):
        if isinstance(event, Segment) and event.health == "unchecked":
            message = f"{event.size} bytes have no checksum: their stream was never closed"
            warnings.warn(message, UncheckedWarning, stacklevel=2)
        yield event


def _undamaged(file: IO[bytes], max_size: int | None) -> Iterator[bytes]:
    for event in _warned(file, max_size):
        if isinstance(event, bytes):
            yield event
        elif isinstance(event, Gap):
            raise event.error


class _Reader(io.RawIOBase):
    def __init__(self, file: IO[bytes], owned: bool) -> None:
        self._file = file
        self._owned = owned
        self._blocks = _undamaged(file, None)
        self._rest = memoryview(b"")
        self._error: Exception | None = None

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if self._error:  # the generator is spent, and its end must not pass for the data's
            raise self._error
        if not self._rest:
            try:
                self._rest = memoryview(next(self._blocks, b""))
            except Exception as error:
                self._error = error
                raise
        count = min(len(buffer), len(self._rest))
        buffer[:count] = self._rest[:count]
        self._rest = self._rest[count:]
        return count

    def close(self) -> None:
        if self._owned:
            self._file.close()
        super().close()
