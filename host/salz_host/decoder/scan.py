"""Walks through compressed input, and finds its way back in after damage."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO

from ..errors import ChecksumError, Error, LimitError, NotSalzError, TruncatedError, too_large
from ..events import Gap, Heading, Segment
from .blocks import OVERLAP, BlockReader
from .header import MAGIC, PLAIN, bytes_at, parse
from .mangled import SAMPLE, explain
from .members import GZIP_MAGIC, MemberReader, is_zlib
from .plain import PlainReader
from .source import Source

Reader = BlockReader | MemberReader | PlainReader


@dataclass
class Shown:
    """The header that was last given. Scans that share one give it only where it changes."""

    header: bytes = b""


def scan(
    file: IO[bytes], max_size: int | None = None, shown: Shown | None = None, moved: int = 0
) -> Iterator[bytes | Segment | Gap]:
    """Yield verified data, each Segment after its data, and each Gap, in the input's order.

    The only Error raised is LimitError, once there is more data than `max_size`. In a journal,
    the first `moved` bytes of records are left out. Marks are checked, and yield nothing.
    """
    try:
        yield from _Scan(
            Source(file), math.inf if max_size is None else max_size, shown or Shown(), moved
        )
    except LimitError:
        raise too_large(max_size) from None


def _end_of(reader: Reader) -> int:
    for _ in reader:
        pass
    return reader.reached


def _magics(head: bytes) -> "re.Pattern[bytes]":
    return re.compile(b"|".join(map(re.escape, [MAGIC, GZIP_MAGIC] + [head] * is_zlib(head))))


class _Scan:
    """A segment may begin inside what a failed one has read, so the search goes back there.

    To stay linear, a try that begins before `_frontier` is cut off at the next header that is
    also before it. No byte is then decoded more than three times.
    """

    def __init__(self, source: Source, max_size: float, shown: Shown, moved: int) -> None:
        self._shown = shown
        self._moved = moved
        self._source = source
        self._max_size = max_size
        self._size = 0
        self._frontier = 0
        self._flushed = False
        self._sound = True
        self._gap: Gap | None = None
        # Two bytes are too weak a sign, so zlib is sought only in input that begins with it.
        self._magic = _magics(source.get(0, 2))

    def __iter__(self) -> Iterator[bytes | Segment | Gap]:
        source = self._source
        start: int | None = 0
        while start is not None and source.get(start, 1):
            reader = None
            try:
                reader = self._open(start)
                if reader.segment.header.format == "mark":
                    start = _end_of(reader)
                    continue
                yield from self._deliver(reader)
            except LimitError:
                raise
            except Error as error:
                good = reader.segment.end if reader else start
                if reader:
                    self._frontier = max(self._frontier, reader.reached)
                    if reader.segment.blocks:
                        yield reader.segment
                self._flushed = self._sound = False
                self._gap = self._gap or self._begin_gap(good, error, reader is not None)
                start = source.skip_to(self._magic, max(good - OVERLAP, start + 1, source.floor))
            else:
                self._flushed = reader.flushed and reader.segment.health == "continued"
                yield reader.segment
                start = reader.reached
                if reader.segment.header.format == "header" and not reader.segment.start:
                    self._magic = _magics(source.get(start, 2))
                if reader.segment.header.format == "gzip" and source.only_zeros_from(start):
                    break  # padding, which gunzip ignores too
        if self._gap:
            self._gap.end = source.seen
            yield self._gap

    def _open(self, start: int) -> Reader:
        source = self._source
        stop = source.find(self._magic, start + 1, self._frontier) or math.inf
        head = source.get(start, len(MAGIC))
        if MAGIC.startswith(head):
            if parse(bytes_at(source, start)).format in PLAIN:
                return PlainReader(source, start, stop, self._moved)
            return BlockReader(source, start, stop, self._flushed)
        if GZIP_MAGIC.startswith(head[:3]) or is_zlib(head):
            return MemberReader(source, start, stop, self._sound, self._max_size - self._size)
        if start:
            raise ChecksumError("no header stands where a segment should begin")
        raise NotSalzError("not a salz, gzip or zlib stream, or its beginning is lost")

    def _deliver(self, reader: Reader) -> Iterator[bytes | Gap]:
        for data in reader:
            if self._gap:
                gap, self._gap = self._gap, None
                gap.end = reader.segment.start
                gap.start = min(gap.start, gap.end)
                if isinstance(gap.error, TruncatedError):
                    gap.error = TruncatedError("a block is torn or damaged, and more data follows")
                yield gap
            if isinstance(data, Heading):
                if data == self._shown.header:
                    continue
                self._shown.header = data
            self._size += len(data)
            if self._size > self._max_size:
                raise LimitError
            if data:
                yield data

    def _begin_gap(self, start: int, error: Error, in_segment: bool) -> Gap:
        if start >= self._source.floor:
            error = explain(self._source.get(start, SAMPLE), error, in_segment)
        return Gap(start, start, self._size, error)
