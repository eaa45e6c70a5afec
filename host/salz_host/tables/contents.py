"""Decodes a log once, to a temporary file, and notes what happened where in it."""

import contextlib
import enum
import math
import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import IO

from .. import folders, logs
from ..decoder.source import chunks
from ..events import Gap, Heading, Packed
from ..logs import Found


class Break(enum.IntEnum):
    """What lies between two stretches of a log. Where several do, the highest counts."""

    NONE = enum.auto()
    CLOSED = enum.auto()  # the program closed the log, or a journal's batch ended
    STOPPED = enum.auto()  # it stopped after a flush, or went on to a new part
    REBOOT = enum.auto()  # another header or layout, or the header again
    LOST = enum.auto()  # whole parts are missing
    DAMAGED = enum.auto()  # so what follows may begin in the middle of a line


Marks = list[tuple[int, Break]]  # each with the number of the table's row that follows it

_ENDINGS = {"closed": Break.CLOSED, "open": Break.STOPPED, "unflushed": Break.STOPPED}


@dataclass
class Stretch:
    """Data with no break in it."""

    start: int
    end: int
    before: Break
    header: bytes
    record: str  # the layout, if its segments have one
    unit: int = 0  # the size of each of its blocks is a multiple of this


@dataclass
class Contents:
    file: IO[bytes]  # all the data, with its headers
    stretches: list[Stretch] = field(default_factory=list)
    gaps: list[tuple[str, Gap]] = field(default_factory=list)
    header: bytes = b""  # the last
    ending: Break = Break.NONE

    @property
    def is_packed(self) -> bool:
        return any(stretch.record for stretch in self.stretches)

    def blocks(self, stretch: Stretch) -> Iterator[bytes]:
        for at in range(stretch.start, stretch.end, 1 << 16):
            self.file.seek(at)
            yield self.file.read(min(1 << 16, stretch.end - at))

    def add(self, data: bytes) -> None:
        start = self.file.tell()
        self.file.write(data)
        if isinstance(data, Heading):
            self.header = data
            self.ending = max(self.ending, Break.REBOOT)
            return
        record = data.record if isinstance(data, Packed) else ""
        last = self.stretches[-1] if self.stretches else None
        if not last or last.record != record or self.ending is not Break.NONE:
            last = Stretch(start, start, self.ending, self.header, record)
            self.stretches.append(last)
        last.end += len(data)
        last.unit = math.gcd(last.unit, len(data))
        self.ending = Break.NONE


def read(log: str) -> Iterator[Found]:
    """Return what is in a log, or in a plain text file such as `salz export` writes."""
    folders.refuse(log)
    return _plain(log) if logs.survey_of(log).is_plain else logs.read(log)


@contextlib.contextmanager
def gather(found: Iterable[Found]) -> Iterator[Contents]:
    """Raises the first gap's Error if nothing else is there."""
    with tempfile.SpooledTemporaryFile(1 << 20) as file:
        contents = Contents(file)
        for name, event in found:
            if isinstance(event, bytes):
                contents.add(event)
            elif isinstance(event, Gap):
                contents.gaps.append((name, event))
                contents.ending = max(contents.ending, Break.DAMAGED if event.end else Break.LOST)
            elif event.header.format != "gzip":  # where each flush closes a member
                contents.ending = max(contents.ending, _ENDINGS.get(event.health, Break.NONE))
        if contents.gaps and not file.tell():
            name, gap = contents.gaps[0]
            raise type(gap.error)(f"{name}: {gap.error}")
        yield contents


def _plain(path: str) -> Iterator[Found]:
    with open(path, "rb") as file:
        for data in chunks(file):
            yield path, data
