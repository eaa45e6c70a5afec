"""Decodes a Packer's packets. docs/format.md is the specification.

A packet starts from the state that the primer's own stream leaves a decoder in. Only the making of
that stream is the firmware's work.
"""

import copy
import functools
import zlib

from .decoder.fields import FieldsDecoder
from .decoder.ranges import reader, tree
from .errors import ChecksumError

_WINDOW = 4096
_MOST_RECORDS = 16384  # bytes in a packet, and 8 more for each of its own


@functools.lru_cache(16)
def _primed(primer: bytes) -> FieldsDecoder:
    from salz.packets.packer import Primed

    decoder = FieldsDecoder(_WINDOW)
    decoder.decode(Primed(primer).sink.getvalue(), bytearray(), len(primer) + 1, True)
    decoder.end_primer()
    return decoder


def unpack(packet: bytes | bytearray | memoryview, primer: bytes | bytearray | str) -> bytes:
    """Return a packet's records, joined. Raises ChecksumError for damage or a wrong primer."""
    packet = bytes(memoryview(packet))
    primer = primer.encode() if isinstance(primer, str) else bytes(memoryview(primer))
    decoder = copy.deepcopy(_primed(primer))
    if not packet:
        return b""
    records = bytearray()
    follows = tree(0)
    try:
        run = reader(packet, decoder.tops)
        while True:
            decoder.block(run, records, _MOST_RECORDS + 8 * len(packet))
            if not run.bit(follows, 0):
                break
        read, span, code = run.position()
        check = zlib.crc32(records, zlib.crc32(primer)) % (span >> 8)
        if read == len(packet) + 1 and code >> 8 == check:
            return bytes(records)
    except ChecksumError:
        pass
    raise ChecksumError("the packet is damaged, or was made with another primer")
