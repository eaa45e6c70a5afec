"""What a scan finds besides data."""

from dataclasses import dataclass

from .decoder.header import Header
from .errors import Error


@dataclass
class Segment:
    """A part of the input that decodes alone: a salz segment, or a gzip or zlib member.

    `health` is one of:

    closed      the writer called close()
    continued   the writer began a new segment
    open        the writer stopped after a flush
    unflushed   as open, but bytes that were never flushed follow, and are left out
    unchecked   as open, in gzip or zlib, whose only checksum comes at the close
    plain       a journal or a header, which has no end to mark
    damaged     a gap follows
    """

    start: int
    end: int  # of the verified part
    header: Header
    size: int = 0  # of the data
    blocks: int = 0
    health: str = "damaged"


@dataclass
class Gap:
    """Compressed bytes `start` to `end` gave no data. The hole is at `position` in the output."""

    start: int
    end: int
    position: int
    error: Error

    def __str__(self) -> str:
        if not self.end:  # a part is missing, or the stream is raw
            return f"{self.error}, at byte {self.position} of the output"
        return (
            f"bytes {self.start} to {self.end} are unreadable, at byte {self.position} "
            f"of the output: {self.error}"
        )


class Heading(bytes):
    """A log's header, as distinct from its records."""


class Packed(bytes):
    """Data from a segment of samples, whose records have the layout `record`."""

    record: str

    def __new__(cls, data: bytes, record: str) -> "Packed":
        packed = super().__new__(cls, data)
        packed.record = record
        return packed
