"""Reads a plain segment: a journal, a part's header or a mark. See docs/format.md."""

import contextlib
import dataclasses
import io
import itertools
import struct
import zlib
from collections.abc import Callable, Iterator
from typing import IO

from ..errors import Error, TruncatedError, damaged
from ..events import Heading, Packed, Segment
from . import header
from .layouts import is_sound
from .marks import PLACE_SIZE, Place, place_in
from .source import Source

_STAMPED, _PLACE, _HEADING, _SEAL, _RECORDS = range(249, 254)
_STAMP_SIZE = 4
_LONG = 240
_SEAL_SIZE = 22

Get = Callable[[int, int], bytes]  # takes an offset and a count


def _entry(get: Get, start: int, at: int) -> tuple[int, bytes, int]:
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
    if not _STAMPED <= kind <= _RECORDS or whole[-5:-1] != check.to_bytes(4, "little"):
        raise damaged("its checksum is wrong")
    if width == 3 and size < _LONG:
        raise damaged("it has an entry of no known kind")
    return kind, whole[width:-5], at + len(whole)


class PlainReader:
    """Yields each entry's data once its checksum holds, less the first `moved` bytes of records."""

    def __init__(self, source: Source, start: int, stop: float, moved: int) -> None:
        self._source = source
        self._stop = stop
        self._moved = moved
        self.segment = Segment(start, start, header.parse(source.get(start, header.SIZE)))
        self.reached = start + header.SIZE
        self.flushed = False
        self._run = 0
        self._count = 0  # bytes of records so far

    def __iter__(self) -> Iterator[bytes]:
        segment = self.segment
        while self._goes_on():
            kind, body, self.reached = _entry(self._get, segment.start, self.reached)
            data = self._data_of(kind, body)
            segment.end = self.reached
            segment.blocks += 1
            segment.size += len(data)
            self._source.release(self.reached - 3)
            yield data
        segment.end = self.reached
        segment.health = "plain"

    def _data_of(self, kind: int, body: bytes) -> bytes:
        if kind == _HEADING:
            return Heading(body)
        if kind == _PLACE and self.segment.header.format == "journal":
            self._run = place_in(body).run
            layout = body[PLACE_SIZE:].decode("latin-1")
            if is_sound(layout):
                self.segment.header = dataclasses.replace(self.segment.header, record=layout)
        if kind in (_PLACE, _SEAL):
            return b""
        if kind == _STAMPED:
            body, stamp = body[:-_STAMP_SIZE], body[-_STAMP_SIZE:]
            expected = (self._run + self._count + len(body)) % (1 << 30)
            if stamp != expected.to_bytes(_STAMP_SIZE, "little"):
                raise damaged("it is another log's")
        records = body[max(self._moved - self._count, 0) :]
        self._count += len(body)
        layout_now = self.segment.header.record
        return Packed(records, layout_now) if layout_now else records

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


def moved(journal: IO[bytes], last: Place | None, size_of_part: Callable[[int], int]) -> int:
    """Return how many bytes of a journal's records are in the parts, whose `last` mark is given."""

    def get(at: int, count: int) -> bytes:
        journal.seek(at)
        return journal.read(count)

    first = _place_of(get)
    if first and last and first.run == last.run:
        return max(last.position - first.position, 0)
    if get(len(header.MAGIC), 1) != b"\2":
        return 0
    sealed = _sealed(get, journal.seek(0, io.SEEK_END), size_of_part)
    found = itertools.takewhile(lambda entry: entry[2] <= sealed, _entries(get))
    return sum(len(body) for kind, body, _ in found if kind == _RECORDS)


def _entries(get: Get) -> Iterator[tuple[int, bytes, int]]:
    """Yield those of a journal, as far as they are sound."""
    at = header.SIZE
    with contextlib.suppress(Error):
        while get(at, 1):
            kind, body, at = _entry(get, 0, at)
            yield kind, body, at


def _place_of(get: Get) -> Place | None:
    """A journal of version 2 has none of its own, and is known by its first records."""
    for kind, body, _ in _entries(get):
        if kind != _HEADING:
            return place_in(body) if kind == _PLACE else Place(zlib.crc32(body) >> 2, 0)
    return None


def _sealed(get: Get, end: int, size_of_part: Callable[[int], int]) -> int:
    """Return the offset in a journal of version 2 before which all records are in the parts."""
    for at in range(end - _SEAL_SIZE, max(end - 3 * _SEAL_SIZE, 7), -1):
        try:
            kind, body, _ = _entry(get, 0, at)
        except Error:
            continue
        if kind == _SEAL and len(body) == 16:
            before, after, number, size = struct.unpack("<4I", body)
            return int(after if size_of_part(number) >= size else before)
    return 0
