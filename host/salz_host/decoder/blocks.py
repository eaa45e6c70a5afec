"""Reads one salz segment, block by block. docs/format.md is the specification."""

import zlib
from collections.abc import Iterator

from ..errors import TruncatedError, damaged
from ..events import Packed, Segment
from . import header
from .marks import TALLY_SIZE, is_tally
from .source import Source
from .tokens import segment_decoder

# A CRC that lost its last byte still holds, once in 256, with the next header's first for it.
OVERLAP = 3
_MAX_DATA = 1 << 20  # in one segment
_MAX_BLOCK = 4 * _MAX_DATA  # compressed; an LZ77 token for one byte is at most 31 bits
_FULL = 251
_ENDINGS = {252: "closed", 253: "continued"}
_BATCH = 1 << 14  # bytes of full chunks that go to the token decoder at once


class BlockReader:
    """Yields each block's data once its checksum holds. `reached` is how far it has looked."""

    def __init__(self, source: Source, start: int, stop: float, flushed: bool) -> None:
        """Read no further than `stop`. `flushed`: the writer flushed in an earlier segment."""
        self._source = source
        self._stop = stop
        self._head = header.bytes_at(source, start)
        self.segment = Segment(start, start, header.parse(self._head))
        self.reached = start + len(self._head)
        self.flushed = flushed

    def __iter__(self) -> Iterator[bytes]:
        segment = self.segment
        decode = segment_decoder(segment.header).decode
        crc = zlib.crc32(self._head)
        out = bytearray()
        while True:
            payload = bytearray()
            while (kind := self._source.get(self.reached, 1)) == b"\xfb":
                payload += self._take(_FULL)[1:]
                if len(payload) > _BATCH:
                    decode(bytes(payload), out, _MAX_DATA, False)
                    payload.clear()
            if segment.blocks and self.reached == segment.end and kind in (b"", b"\xfe"):
                segment.health = "open"
                return
            if not kind and self.flushed and self.reached > segment.start + len(self._head):
                # A header among these chunks means a torn one, with a short segment behind it.
                if header.MAGIC not in self._source.get(segment.end + 1, _MAX_BLOCK):
                    segment.health = "unflushed"
                    return
            count = self._take(1)[0]
            ending = _ENDINGS.get(count)
            if ending:
                count = self._take(1)[0]
            if not 0 < count < _FULL:
                raise damaged("it has a chunk of no known kind")
            last = self._take(count + 3)
            decode(bytes(payload + last[:-4]), out, _MAX_DATA, True)
            data = bytes(out[segment.size :])
            crc = zlib.crc32(data, crc)
            if crc != int.from_bytes(last[-4:], "little"):
                raise damaged("its checksum is wrong")
            if is_tally(self._source.get(self.reached, TALLY_SIZE)):
                self.reached += TALLY_SIZE
            segment.end = self.reached
            segment.size = len(out)
            segment.blocks += 1
            self._source.release(self.reached - OVERLAP)
            yield Packed(data, segment.header.record) if segment.header.record else data
            if ending:
                segment.health = ending
                return
            self.flushed = True

    def _take(self, count: int) -> bytes:
        if self.reached + count > min(self._stop, self.segment.end + _MAX_BLOCK):
            raise damaged("it has no end")
        data = self._source.get(self.reached, count)
        self.reached += len(data)
        if len(data) < count:
            raise TruncatedError("the data ends in the middle of a block")
        return data
