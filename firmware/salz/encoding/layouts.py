"""Reads a `struct` format, and cuts its record into the lanes that samples predicts.

A lane is up to 16 bits of a field, and is described by one number:

    bits 0-8    the offset of its low byte          19      it goes on from the lane before
    9-10        1 + its high byte's, less that      20-23   in the first lane of a field that may
    11-14       16 less its width                           repeat: the field's size,
    15-18       its lowest bit's place              24-26   and its count of lanes
"""

from ..runtime.port import TYPE_CHECKING, const

if TYPE_CHECKING:
    from collections.abc import Iterator

_MOST_BYTES = const(256)
_CODES = "xscbB?hHeiIlLfqQd"
_SIZES = "11111122244444888"
_FIRST_LANE_CELL = const(186)

# Where each of a lane's numbers begins.
_HIGH_BYTE_BIT = const(9)
_NARROWER_BIT = const(11)
_LOWEST_BIT = const(15)
_GOES_ON_BIT = const(19)
_FIELD_SIZE_BIT = const(20)
_LANE_COUNT_BIT = const(24)


def _items(record: str) -> "Iterator[tuple[int, str, int]]":
    """Yield the count, code and size of each item after the byte order."""
    digits = ""
    for letter in record:
        if "0" <= letter <= "9":
            digits += letter
        elif letter in _CODES:
            yield int(digits or "1"), letter, int(_SIZES[_CODES.index(letter)])
            digits = ""
        elif digits or letter not in " \t\n":
            raise ValueError(
                "record cannot have %r there: write < or >, and then codes of %s, as in '<Ihhh'"
                % (letter, _CODES)
            )
    if digits:
        raise ValueError("record ends in a count: write a code after it, as in '<12h'")


def spelled(record: object) -> str:
    """Return a format as a header has it, or raise ValueError with what to write instead."""
    if type(record) is not str:
        raise ValueError("record must be a struct format in a str, as in '<Ihhh'")
    record = record.strip()
    order = record[:1] if record[:1] in "<>!=@" else ""
    text = padded = ""
    size = aligned = 0
    for count, code, each in _items(record[len(order) :]):
        item = ("" if count == 1 else str(count)) + code if count else ""
        gap = -aligned % each
        text += item
        padded += ("%dx" % gap if gap else "") + item
        size += count * each
        aligned += gap + count * each
    if order in "@" and (aligned != size or "l" in text.lower()):
        other = " (or '<%s', to keep a board's padding)" % padded if aligned != size else ""
        raise ValueError(
            "the layout of record %r depends on the machine: write '<%s'%s, here and in struct.pack"
            % (record, text, other)
        )
    if not 0 < size <= _MOST_BYTES or len(text) > 254:
        raise ValueError(
            "a record must have from 1 to %d bytes, not %d: for a burst of samples, write the "
            "layout of one, as in '<h'" % (_MOST_BYTES, size)
        )
    return (">" if order in (">", "!") else "<") + text


class Layout:
    """`size` is the record's, `repeats` counts fields that may repeat, and `cells` the model."""

    def __init__(self, text: str) -> None:
        self.lanes: list[int] = []
        self.size = self.repeats = 0
        for count, code, each in _items(text[1:]):
            if code in "xs":
                for at in range(0, count, 8):
                    self._field(min(count - at, 8), False, False, count - at > 1)
            else:
                for _ in range(count):
                    self._field(each, text[0] == ">", code in "efd", code in "fd")
        self.cells = _FIRST_LANE_CELL + 4 * len(self.lanes) + 6 * self.repeats

    def _field(self, size: int, big_endian: bool, floating: bool, repeats: bool) -> None:
        first = len(self.lanes)
        for at in range(0, size, 2):
            lane = self.size + (size - 1 - at if big_endian else at)
            if at + 1 == size:  # one byte is left
                lane |= 1 << _HIGH_BYTE_BIT | 8 << _NARROWER_BIT
            elif not big_endian:
                lane |= 2 << _HIGH_BYTE_BIT
            self.lanes.append(lane | 1 << _GOES_ON_BIT if at else lane)
        if floating:  # its sign is a lane of its own
            self.lanes[-1] |= 1 << _NARROWER_BIT
            self.lanes.append(lane | 15 << _NARROWER_BIT | 15 << _LOWEST_BIT | 1 << _GOES_ON_BIT)
        if repeats:
            count = len(self.lanes) - first
            self.lanes[first] |= size << _FIELD_SIZE_BIT | count << _LANE_COUNT_BIT
        self.repeats += repeats
        self.size += size
