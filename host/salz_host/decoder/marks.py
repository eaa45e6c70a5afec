"""Marks and tallies, which say where in its log a part's data stands. See docs/format.md."""

import re
import zlib
from collections.abc import Callable
from typing import NamedTuple

TALLY_SIZE = 4
PLACE_SIZE = 14

_LONGEST = 56  # mark
_STEP_BACK = 1024
_LAST_MARK = 16384  # a batch's last mark begins within so many bytes of its part's end

# As a segment, or in a gzip member. The groups are its entry's size and body, and checksum.
_MARK = re.compile(
    rb"(?:\xfeZ\r\n\x03\x04\0\0|\x1f\x8b\x08\x04\0{5}\xff\x22\0sM\x1e\0)(?=(\x18.{24})(.{4})\xfa)",
    re.DOTALL,
)
_CHECK_START = 8 << 8 | 250  # the entry's offset and kind


class Place(NamedTuple):
    run: int
    position: int


def place_in(body: bytes) -> Place:
    return Place(int.from_bytes(body[:4], "little"), int.from_bytes(body[4:10], "little"))


def last_place(get: Callable[[int, int], bytes], size: int) -> Place | None:
    """Return the place in the last sound mark of a part of this size.

    `get` takes an offset and a count. It may be slow, and most parts end with a mark.
    """
    floor = max(size - _LAST_MARK, 0)
    end, step = size, _LONGEST
    while end > floor:
        start = max(end - step, floor)
        for entry, check in reversed(_MARK.findall(get(start, min(end + _LONGEST, size) - start))):
            if zlib.crc32(entry, _CHECK_START) == int.from_bytes(check, "little"):
                return place_in(entry[1:])
        end, step = start, _STEP_BACK
    return None


def is_tally(data: bytes) -> bool:
    position, flaw = divmod(int.from_bytes(data[1:], "little"), 7)
    return len(data) == TALLY_SIZE and data[0] == 255 and position < 1 << 21 and not flaw
