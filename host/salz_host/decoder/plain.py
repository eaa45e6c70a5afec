"""Reads a plain segment: a journal, or a part's header. docs/format.md is the specification."""

import io
import struct
import zlib
from collections.abc import Callable, Iterator
from typing import IO

from ..errors import Error, TruncatedError, damaged
from ..events import Heading, Segment
from . import header
from .source import Source

_HEADING, _SEAL, _RECORDS = 251, 252, 253
_LONG = 240
_SEAL_SIZE = 22


def _entry(get: Callable[[int, int], bytes], start: int, at: int) -> tuple[int, bytes, int]:
    """Return the kind, body and end of the entry at `at`, in the segment that begins at `start`."""
    head = get(at, 3)
    if not 0 < head[0] <= _LONG:
        raise damaged("it has an entry of no known kind")
    width = 3 if head[0] == _LONG else 1
    size = int.from_bytes(head[1:], "little") if width == 3 else head[0]
    whole = get(at, width + size + 5)
    if len(whole) < width + size + 5:
        raise TruncatedError("the data ends in the middle of a block")
    kind = whole[-1]
    check = zlib.crc32(whole[:-5], ((at - start) % (1 << 22)) << 8 | kind)
    if kind not in (_HEADING, _SEAL, _RECORDS) or whole[-5:-1] != check.to_bytes(4, "little"):
        raise damaged("its checksum is wrong")
    if width == 3 and size < _LONG:
        raise damaged("it has an entry of no known kind")
    return kind, whole[width:-5], at + len(whole)


class PlainReader:
    """Yields each entry's data once its checksum holds, but no records from before `moved`."""

    def __init__(self, source: Source, start: int, stop: float, moved: int) -> None:
        self._source = source
        self._stop = stop
        self._moved = moved
        self.segment = Segment(start, start, header.parse(source.get(start, header.SIZE)))
        self.reached = start + header.SIZE
        self.flushed = False

    def __iter__(self) -> Iterator[bytes]:
        segment = self.segment
        while self._goes_on():
            kind, body, self.reached = _entry(self._get, segment.start, self.reached)
            segment.end = self.reached
            segment.blocks += 1
            self._source.release(self.reached - 3)
            if kind == _HEADING:
                segment.size += len(body)
                yield Heading(body)
            elif kind == _RECORDS and self.reached > self._moved:
                segment.size += len(body)
                yield body
            else:
                yield b""
        segment.end = self.reached
        segment.health = "plain"

    def _goes_on(self) -> bool:
        following = self._source.get(self.reached, 1)
        if self.segment.header.format == "journal":
            return following not in (b"", b"\xfe")
        if not self.segment.blocks and not following:
            raise TruncatedError("the data ends in the middle of a block")
        return not self.segment.blocks

    def _get(self, at: int, count: int) -> bytes:
        if at + count > self._stop + 2:
            raise damaged("it has no end")
        return self._source.get(at, count)


def moved(journal: IO[bytes], size_of_part: Callable[[int], int]) -> int:
    """Return the offset in a journal before which all records are in the log's parts."""

    def get(at: int, count: int) -> bytes:
        journal.seek(at)
        return journal.read(count)

    end = journal.seek(0, io.SEEK_END)
    for at in range(end - _SEAL_SIZE, max(end - 3 * _SEAL_SIZE, 7), -1):
        try:
            kind, body, _ = _entry(get, 0, at)
        except Error:
            continue
        if kind == _SEAL and len(body) == 16:
            before, after, number, size = struct.unpack("<4I", body)
            return int(after if size_of_part(number) >= size else before)
    return 0
