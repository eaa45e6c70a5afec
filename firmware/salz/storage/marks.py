"""Marks and tallies say where in its log a part's data stands. docs/format.md specifies them.

They let a size or a bookmark be found with no decoding. A mark stands between two segments. A tally
is much shorter, and follows a block: it counts on from the last mark.
"""

from ..runtime.port import const, crc32
from .entries import FIRST_ENTRY, PLACE, PLACE_SIZE, TRAILER, entry

SEGMENT = b"\xfeZ\r\n\x03\x04\0\0"
# In a gzip log, a mark is the extra field "sM" of a member that has no data.
MEMBER = b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x22\0sM\x1e\0"
_NO_DATA = b"\x03\0\0\0\0\0\0\0\0\0"

_BODY_SIZE = const(24)
ENTRY_SIZE = const(1 + _BODY_SIZE + 5)

TALLY_SIZE = const(4)
_TALLY_START = const(255)
_TALLIES = const(1 << 21)  # positions wrap here
_TALLY_FACTOR = const(7)  # so that a flipped bit shows


class Place:
    """Where a byte of records stands.

    run         A random number for records that were written in one sequence. No position is used
                twice in a run, even if the end of a log is lost, or the log is begun again.
    position    The bytes of records that came before.
    order       Is higher for what a mount wrote later.
    """

    def __init__(self, run: int, position: int, order: int) -> None:
        self.run = run
        self.position = position
        self.order = order

    def packed(self) -> bytes:
        return _bytes(self.run, 4) + _bytes(self.position, 6) + _bytes(self.order, 4)


class Mark:
    """A Place in a part, and the span that it is in: the bytes of the part that marks account for.

    start       The offset of the span's first mark.
    size        The bytes of records in the span up to here.
    since       The bytes of them that only tallies have counted.
    """

    def __init__(self, place: Place, start: int, size: int, since: int = 0) -> None:
        self.place = place
        self.start = start
        self.size = size
        self.since = since

    def after(self, count: int) -> "Mark":
        """Return the mark that so many bytes of records lead to."""
        place = Place(self.place.run, self.place.position + count, self.place.order)
        return Mark(place, self.start, self.size + count, self.since + count)

    def packed(self, at: int, as_member: bool) -> bytes:
        """Return it as it stands at this offset in its part."""
        body = self.place.packed() + _bytes(self.size, 6) + _bytes(at - self.start, 4)
        data = entry(PLACE, FIRST_ENTRY, body)
        return MEMBER + data + _NO_DATA if as_member else SEGMENT + data

    def tally(self) -> bytes:
        return bytes((_TALLY_START,)) + _bytes(self.place.position % _TALLIES * _TALLY_FACTOR, 3)


def place_in(body: bytes) -> Place:
    return Place(_number(body[:4]), _number(body[4:10]), _number(body[10:PLACE_SIZE]))


def mark_in(data: bytes, at: int) -> "Mark | None":
    """Return the mark that `data` begins with, if it is sound. `at` is its offset."""
    for start in SEGMENT, MEMBER:
        if data.startswith(start):
            found = data[len(start) : len(start) + ENTRY_SIZE]
            body = found[1:-TRAILER]
            if len(body) == _BODY_SIZE and found == entry(PLACE, FIRST_ENTRY, body):
                return Mark(place_in(body), at - _number(body[20:]), _number(body[PLACE_SIZE:20]))
    return None


def size_of_mark(as_member: bool) -> int:
    return len(MEMBER + _NO_DATA) + ENTRY_SIZE if as_member else len(SEGMENT) + ENTRY_SIZE


def is_tally(data: bytes) -> bool:
    if len(data) != TALLY_SIZE or data[0] != _TALLY_START:
        return False
    position, flaw = divmod(_number(data[1:]), _TALLY_FACTOR)
    return position < _TALLIES and not flaw


def counted_by(tally: bytes, mark: Mark) -> int:
    """Return the bytes of records between a mark and a tally."""
    return (_number(tally[1:]) // _TALLY_FACTOR - mark.place.position) % _TALLIES


def run_from(seed: bytes) -> int:
    return crc32(seed) >> 2


def _bytes(number: int, size: int) -> bytes:
    return number.to_bytes(size, "little")


def _number(data: bytes) -> int:
    return int.from_bytes(data, "little")
