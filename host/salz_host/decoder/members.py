"""Reads one gzip or zlib member."""

import struct
import zlib
from collections.abc import Iterator
from tempfile import SpooledTemporaryFile
from typing import IO

from ..errors import ChecksumError, LimitError, TruncatedError
from ..events import Heading, Segment
from .header import Header
from .source import Source

GZIP_MAGIC = b"\x1f\x8b\x08"
# How a member that holds a log's header begins: with the extra field "sH".
_MARKED = GZIP_MAGIC + b"\x04\0\0\0\0\0\xff\x04\0sH\0\0"
_SYNC = b"\x00\x00\xff\xff"
_PIECE = 1 << 10  # deflate expands this to about 1 MiB at most
_KEPT = 1 << 20  # bytes held in memory, of data and of input to search again after damage


def is_zlib(head: bytes) -> bool:
    """Tell whether `head` begins with a zlib header that needs no dictionary."""
    if len(head) < 2:
        return False
    return head[0] & 0x8F == 8 and not head[1] & 32 and (head[0] << 8 | head[1]) % 31 == 0


class MemberReader:
    """Yields a member's data after its checksum holds. A large member waits in a temporary file."""

    def __init__(self, source: Source, start: int, stop: float, trusted: bool, room: float) -> None:
        """Read no further than `stop`, and decode no more than `room` bytes.

        A member that was flushed but never closed has no checksum. It is accepted only if it is
        `trusted`: no damage has been seen before it.
        """
        self._source = source
        self._stop = stop
        self._trusted = trusted
        self._room = room
        self._magic = source.get(start, 2)
        self._gzip = not is_zlib(self._magic)
        head = Header("gzip") if self._gzip else Header("zlib", 256 << (self._magic[0] >> 4))
        self._inflater = zlib.decompressobj(31 if self._gzip else 15)
        self._check = 0 if self._gzip else 1
        self._size = 0
        self._kind = Heading if source.get(start, len(_MARKED)) == _MARKED else bytes
        self.segment = Segment(start, start, head)
        self.reached = start
        self.flushed = False

    def __iter__(self) -> Iterator[bytes]:
        with SpooledTemporaryFile(_KEPT) as spool:
            self.segment.health = self._inflate(spool)
            self.segment.end = self.reached
            self.segment.size = self._size
            self.segment.blocks = 1
            self._source.release(self.reached)
            spool.seek(0)
            yield self._kind(spool.read(_KEPT))
            while data := spool.read(_KEPT):
                yield data

    def _inflate(self, spool: IO[bytes]) -> str:
        while True:
            count = int(min(_PIECE, self._stop - self.reached))
            ahead = self._source.get(self.reached, count + len(_SYNC) - 1)
            sync = ahead.find(_SYNC)
            piece = ahead[: sync + len(_SYNC) if sync >= 0 else count]
            if count <= 0 or not piece:
                raise TruncatedError(f"the data ends inside a {self.segment.header.format} stream")
            self.reached += len(piece)
            self._source.release(self.reached - _KEPT)
            try:
                data = self._inflater.decompress(piece)
            except zlib.error as error:
                reason = str(error).rpartition(": ")[2]
                raise ChecksumError(
                    f"a {self.segment.header.format} stream is damaged: {reason}"
                ) from None
            self._size += len(data)
            if self._size > self._room:
                raise LimitError
            self._check = (zlib.crc32 if self._gzip else zlib.adler32)(data, self._check)
            spool.write(data)
            if self._inflater.eof:
                self.reached -= len(self._inflater.unused_data)
                return "closed"
            if sync >= 0 and self._trusted and self._stops_here():
                return "unchecked"

    def _stops_here(self) -> bool:
        """Tell whether the writer stopped at this sync flush, which is none if it cannot close."""
        if self._source.get(self.reached, 2) not in (b"", self._magic):
            return False
        if self._gzip:
            trailer = struct.pack("<II", self._check, self._size & 0xFFFFFFFF)
        else:
            trailer = struct.pack(">I", self._check)
        trial = self._inflater.copy()
        try:
            trial.decompress(b"\x03\x00" + trailer)
        except zlib.error:
            return False
        return trial.eof
