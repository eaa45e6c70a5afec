"""Reads a `struct` format, and cuts its record into the lanes that samples predicts.

A lane is up to 16 bits of a field. Kernels know it by its `shape`, which has 16 bits too:

    _GOES_ON        it is not its field's first lane
    _BIG_ENDIAN     its field is, so that each byte comes before the next lower one
    _MAY_REPEAT     it is the first lane of a field that may repeat
    bits 3 to 7     its width: 16; 8; or for the top of a float 15, and then 1 for the sign
    bits 8 to 15    the offset in the record of the byte that has its lowest bit
"""

from ..runtime.port import TYPE_CHECKING, const

if TYPE_CHECKING:
    from collections.abc import Iterator

_MOST_BYTES = const(256)
_CODES = "xscbB?hHeiIlLfqQd"
_SIZES = "11111122244444888"

_GOES_ON = const(1)
_BIG_ENDIAN = const(2)
_MAY_REPEAT = const(4)
_WIDTH_SHIFT = const(3)
_OFFSET_SHIFT = const(8)

_FLOAT_FORMS = const(22)

# Cells of the model: how many the segment has, and each lane, and each count.
_SEGMENT_CELLS = const(186)
_CELLS_OF_ZEROS = const(4)
_CELLS_OF_COUNT = const(6)


def _costs() -> bytes:
    """Return the bits in the magnitude of each number from -128 to 127."""
    rising = b"\0" + b"".join(bytes([bits]) * 2 ** (bits - 1) for bits in range(1, 8))
    return b"\x08" + bytes(reversed(rising[1:])) + rising


COSTS = _costs()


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
    """`lanes` has the shapes, `repeats` counts fields that may repeat, and `cells` the model.

    `numbers` is the most that the fields of a record are told in. For each field that may take a
    form, `forms` has the number of its first lane, and how many forms there are for it.
    """

    def __init__(self, text: str) -> None:
        self.lanes: list[int] = []
        self.forms: list[tuple[int, int]] = []
        self.size = self.repeats = self.numbers = 0
        big_endian = text[0] == ">"
        for count, code, size in _items(text[1:]):
            if code in "xs":
                for at in range(0, count, 8):
                    piece = min(count - at, 8)
                    self._add_field(piece, big_endian=False, is_float=False, may_repeat=piece > 1)
            else:
                for _ in range(count):
                    if code in "bBhHiIlLf":
                        forms = _FLOAT_FORMS if code == "f" else 16 * min(size, 2)
                        self.forms.append((len(self.lanes), forms))
                    self._add_field(
                        size, big_endian, is_float=code in "efd", may_repeat=code in "fd"
                    )
        self.cells = (
            _SEGMENT_CELLS + _CELLS_OF_ZEROS * len(self.lanes) + _CELLS_OF_COUNT * self.repeats
        )

    def _add_field(self, size: int, big_endian: bool, is_float: bool, may_repeat: bool) -> None:
        bits = 8 * size - 1 if is_float else 8 * size
        lanes = [(shift, min(bits - shift, 16)) for shift in range(0, bits, 16)]
        if is_float:
            lanes.append((bits, 1))
        for shift, width in lanes:
            offset = self.size + (size - 1 - shift // 8 if big_endian else shift // 8)
            shape = (offset << _OFFSET_SHIFT) | (width << _WIDTH_SHIFT)
            if big_endian:
                shape |= _BIG_ENDIAN
            if shift > 0:
                shape |= _GOES_ON
            elif may_repeat:
                shape |= _MAY_REPEAT
            self.lanes.append(shape)
        if may_repeat:
            self.repeats += 1
            self.numbers += 1 + max(len(lanes), 2)  # `how`, and then the lanes or two counts
        else:
            self.numbers += len(lanes)
        self.size += size
