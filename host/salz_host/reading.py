"""The ways for a program to read compressed data."""

import builtins
import errno
import io
import os
import warnings
from collections.abc import Generator, Iterator
from typing import IO, Any, NamedTuple

from . import folders, logs
from .changes import ADVICE, Changes
from .decoder.scan import scan
from .errors import ColumnsWarning, Error, GapWarning, PartWarning, UncheckedWarning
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
    _check_mode(mode, encoding, errors, newline)
    if not isinstance(file, (str, os.PathLike)):
        return _opened(_Reader(_undamaged(file, None)), mode, encoding, errors, newline)
    path = os.fspath(file)
    more = "salz_host.open_log reads them all"
    others = len(logs.others_beside(path))
    if others and (not os.path.exists(path) or logs.survey_of(path).has_stub):
        raise FileNotFoundError(
            errno.ENOENT, f"only other files of this log are there: {more}", path
        )
    source = builtins.open(path, "rb")
    if others:
        warnings.warn(
            f"{path} is one of {others + 1} files of a log: {more}", PartWarning, stacklevel=2
        )
    return _opened(_Reader(_undamaged(source, None), source), mode, encoding, errors, newline)


def open_log(
    path: "str | os.PathLike[str]",
    mode: str = "rb",
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    gaps: str = "raise",
) -> IO[Any]:
    """Open a whole log by its name, as `open` does one file: every part, and then the journal.

    All that can be read is given. If there were gaps, the read at the end raises an Error that
    names them; or with gaps="warn", each gets a GapWarning. A change of its header or layout gets
    a ColumnsWarning.
    """
    _check_mode(mode, encoding, errors, newline)
    check_gaps(gaps)
    folders.refuse(os.fspath(path))
    data = _past_gaps(logs.read(logs.log_at(os.fspath(path))), gaps == "warn")
    return _opened(_Reader(data), mode, encoding, errors, newline)


def check_gaps(gaps: str) -> None:
    if gaps not in ("raise", "warn"):
        raise ValueError(f"gaps must be 'raise' or 'warn', not {gaps!r}")


def _check_mode(mode: str, *for_text: str | None) -> None:
    if mode not in ("r", "rb", "rt"):
        raise ValueError(f"mode must be 'rb' or 'rt', not {mode!r}")
    if mode != "rt" and for_text != (None, None, None):
        raise ValueError("encoding, errors and newline are for mode 'rt'")


def _opened(
    raw: io.RawIOBase, mode: str, encoding: str | None, errors: str | None, newline: str | None
) -> IO[Any]:
    reader = io.BufferedReader(raw)
    if mode == "rt":
        return io.TextIOWrapper(reader, encoding or "utf-8", errors, newline)
    return reader


def _past_gaps(events: Iterator[logs.Found], warn: bool) -> Generator[bytes, None, None]:
    found: list[tuple[type[Error], str]] = []
    changes = Changes()
    for name, event in events:
        if isinstance(event, bytes):
            if change := changes.made_by(event):
                warnings.warn(f"{name}: {change}; {ADVICE}", ColumnsWarning, stacklevel=2)
            yield event
        elif isinstance(event, Segment):
            _warn_if_unchecked(event)
        elif warn:
            warnings.warn(f"{name}: {event}", GapWarning, stacklevel=2)
        elif len(found) < 10:
            found.append((type(event.error), f"{name}: {event}"))
    if found:
        raise found[0][0]("; ".join(text for _, text in found) + ' (gaps="warn" reads the rest)')


def _warn_if_unchecked(segment: Segment) -> None:
    if segment.health == "unchecked":
        message = f"{segment.size} bytes have no checksum: their stream was never closed"
        warnings.warn(message, UncheckedWarning, stacklevel=2)


def _warned(file: IO[bytes], max_size: int | None) -> Iterator[bytes | Segment | Gap]:
    for event in scan(file, max_size):
        if isinstance(event, Segment):
            _warn_if_unchecked(event)
        yield event


def _undamaged(file: IO[bytes], max_size: int | None) -> Generator[bytes, None, None]:
    for event in _warned(file, max_size):
        if isinstance(event, bytes):
            yield event
        elif isinstance(event, Gap):
            raise event.error


class _Reader(io.RawIOBase):
    def __init__(
        self, blocks: Generator[bytes, None, None], owned: IO[bytes] | None = None
    ) -> None:
        self._owned = owned
        self._blocks = blocks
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
        self._blocks.close()
        if self._owned:
            self._owned.close()
        super().close()
