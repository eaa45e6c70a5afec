"""The new bytes of one of a board's files, and the records in them."""

import functools
import io
import shutil
import struct
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO

import salz

from ..decoder.scan import scan
from ..events import Gap, Heading, Packed, Segment


@dataclass
class Contents:
    size: int = 0  # of the records
    marks: list[bytes] = field(default_factory=list)  # each header, and each segment's layout
    gaps: list[Gap] = field(default_factory=list)
    health: str = "damaged"  # of its end
    newest: int = 0  # where the last segment begins

    @property
    def header(self) -> bytes | None:
        """The last one."""
        headers = [bytes(mark) for mark in self.marks if isinstance(mark, Heading)]
        return headers[-1] if headers else None


@dataclass
class Piece:
    """The new bytes of one of the board's files, behind the `old` ones that they depend on."""

    number: int
    start: int  # of `file`, in the board's
    old: bytes
    file: IO[bytes]
    moved: int = 0

    @functools.cached_property
    def contents(self) -> Contents:
        found = Contents()
        for event in self.events():
            if isinstance(event, Heading):
                found.marks.append(event)
            elif isinstance(event, bytes):
                found.size += len(event)
            elif isinstance(event, Gap):
                found.gaps.append(event)
                found.health = "damaged"
            else:
                found.health, found.newest = event.health, event.start
                if event.header.record:
                    found.marks.append(Packed(b"", event.header.record))
        return found

    @functools.cached_property
    def old_size(self) -> int:
        """The size of the records in the old bytes."""
        return sum(map(len, records_in(io.BytesIO(self.old))))

    def events(self) -> Iterator[bytes | Segment | Gap]:
        self.file.seek(0)
        return scan(self.file, moved=self.moved)

    def news(self) -> Iterator[bytes | None]:
        """Yield the records that follow the old bytes', and None for each gap."""
        skip = self.old_size
        for event in self.events():
            if isinstance(event, Gap):
                yield None
            elif isinstance(event, bytes) and not isinstance(event, Heading):
                yield event[skip:]
                skip = max(skip - len(event), 0)

    def read(self, start: int, count: int = -1) -> bytes:
        self.file.seek(start)
        return self.file.read(count)

    def copy(self, start: int, out: IO[bytes]) -> None:
        self.file.seek(start)
        shutil.copyfileobj(self.file, out)

    def copy_without(self, skip: int, out: IO[bytes]) -> bool:
        """Copy all but the first `skip` bytes of records, and keep any damage as it is.

        Tell whether the last segment is as on the board, so that it can go on in the copy.
        """
        cuts: list[tuple[Segment, bytes]] = []
        records = bytearray()
        damaged = False
        for event in self.events() if skip else ():
            if isinstance(event, Gap):
                damaged = True
            elif isinstance(event, Segment):
                # A reader finds zlib behind damage only in a file that begins with zlib.
                if records and (skip or damaged and event.header.format == "zlib"):
                    cuts.append((event, bytes(records[skip:])))
                    skip = max(skip - len(records), 0)
                records.clear()
            elif not isinstance(event, Heading):
                records += event
        copied = 0
        for segment, rest in cuts:
            out.write(self.read(copied, max(segment.start - copied, 0)))
            out.write(_compressed_like(segment, rest))
            copied = segment.end
        # Chunks that were never flushed would read as damage without their segment.
        if not (cuts and cuts[-1][0].health == "unflushed"):
            self.copy(copied, out)
        return not cuts or copied <= self.contents.newest


def _compressed_like(segment: Segment, records: bytes) -> bytes:
    """Compress the last of a segment's records. Whole packed ones keep their layout."""
    if not records:
        return b""
    layout = segment.header.record
    if layout and len(records) % struct.calcsize(layout) == 0:
        return salz.compress(records, format="samples", record=layout)
    return salz.compress(records)


def records_in(file: IO[bytes]) -> Iterator[bytes]:
    file.seek(0)
    for event in scan(file):
        if isinstance(event, bytes) and not isinstance(event, Heading):
            yield event


def includes(whole: IO[bytes], damaged: IO[bytes]) -> bool:
    """Tell whether one file has all the records that can be read in another, in their order."""
    data = b"".join(records_in(whole))
    at = 0
    for block in records_in(damaged):
        at = data.find(block, at)
        if at < 0:
            return False
        at += len(block)
    return True
