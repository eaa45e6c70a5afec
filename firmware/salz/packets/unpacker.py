"""Decodes a Packer's packets on a board, as a gateway does. docs/format.md specifies them."""

from .decoder import Decoder
from .decoders.ranges import read
from .packer import WINDOW, Primed, copied, crc32
from .port import Any, const

_READ = const(1)
_GOT = const(10)
_FAULT = const(15)
_CODE = const(18)
_SPAN = const(19)
_DELTAS = const(29)
_ENDS = const(332)
_FOLLOWS = const(333)
_CERTAIN = const(7 << 4 | 15)
_MOST_RECORDS = const(16384)
_CHUNK = const(250)

_idle: Any = []  # the last one used, so that its primer is not gone through again


class _Unpacker:
    def __init__(self, primer: bytes) -> None:
        self.primer = primer
        self._start = crc32(primer)
        payload = Primed(primer).sink.getvalue()
        decoder = self._decoder = Decoder("fields", WINDOW)
        decoder.begin()
        for at in range(0, len(payload), _CHUNK):
            for _ in decoder.decode(payload[at : at + _CHUNK], at + _CHUNK >= len(payload)):
                pass
        decoder.set_cell(_ENDS + 1, _CERTAIN)
        for column in range(16):
            decoder.work[_DELTAS + column] = 0
        self._window, self._work = decoder.window[:], decoder.work[:]

    def unpack(self, packet: bytes) -> bytes:
        decoder = self._decoder
        work = decoder.work
        decoder.window[:], work[:] = self._window, self._work
        records = b""
        for at in range(0, len(packet), _CHUNK):
            last = at + _CHUNK >= len(packet)
            decoder.feed(packet[at : at + _CHUNK], last)
            while True:
                for data in decoder.run():
                    records += data
                    if len(records) > _MOST_RECORDS + 8 * len(packet):
                        raise ValueError
                if not decoder.over:
                    break
                if not read(work, _FOLLOWS << 4 | 1):
                    check = crc32(records, self._start) % (work[_SPAN] >> 8)
                    if last and work[_READ] == work[_GOT] + 1 and work[_CODE] >> 8 == check:
                        if not work[_FAULT]:
                            return records
                    raise ValueError
        raise ValueError


def unpack(packet: Any, primer: Any) -> bytes:
    if type(packet) is str:
        raise TypeError("packet must be bytes-like, not str")
    packet, primer = copied(packet), copied(primer)
    if not packet:
        return b""
    unpacker = _idle.pop() if _idle else None  # a callback that comes meanwhile makes its own
    if not unpacker or unpacker.primer != primer:
        unpacker = None
        unpacker = _Unpacker(primer)
    try:
        return unpacker.unpack(packet)
    except ValueError:
        raise ValueError("the packet is damaged, or was made with another primer")
    finally:
        _idle[:] = [unpacker]
