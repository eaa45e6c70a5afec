"""Reads a `struct` format, and cuts its record into the lanes that samples predicts.

A lane is up to 16 bits of a field, and is described by one number:

    bits 0-8    the offset of its low byte          19      it goes on from the lane before
    9-10        1 + its high byte's, less that      20-23   in the first lane of a field that may
    11-14       16 less its width                           repeat: the field's size,
    15-18       its lowest bit's place              24-26   and its count of lanes
"""

from . import ON_BOARD, in_range

if not ON_BOARD:
    from .port import Any, const

_MOST_BYTES = const(256)
_CODES = "xscbB?hHeiIlLfqQd"
_SIZES = "11111122244444888"
_FIRST_LANE_CELL = const(186)

# Cells of the work of finders/samples.py.
_QUEUE_AT = const(10)
_QUEUE_BRIM = const(11)
_RECORD_SIZE = const(13)
_LANES_END = const(14)
_HISTORY = const(16)
_LANES_AT = const(17)


def _items(record: str) -> Any:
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


def spelled(record: Any) -> str:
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
        self.lanes: Any = []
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
        way = -1 if big_endian else 1
        for at in range(0, size, 2):
            place = self.size + (size - 1 - at if big_endian else at)
            lane = place | (1 << 9 | 8 << 11 if at + 1 == size else 1 + way << 9)
            self.lanes.append(lane | (at > 0) << 19)
        if floating:  # its sign is a lane of its own
            self.lanes[-1] |= 1 << 11
            self.lanes.append(lane | 15 << 11 | 15 << 15 | 1 << 19)
        if repeats:
            self.lanes[first] |= size << 20 | len(self.lanes) - first << 24
        self.repeats += repeats
        self.size += size


def complete(settings: Any, window: Any, lookahead: Any, record: Any) -> None:
    """Size an encoder's buffers for a record's lanes."""
    if lookahead is not None:
        raise ValueError("samples takes no lookahead")
    record = spelled(record)
    layout = Layout(record)
    size = settings.unit = layout.size
    settings.coder = "residues"
    settings.restart = max(settings.restart - settings.restart % size, size)
    settings.step = size * max(240 // size, 1)
    settings.lookahead = settings.step + 1  # so that only a block's end meets the data's
    settings.key = settings.window = 0
    settings.model = layout.cells

    # The queue holds whole records, and a block's end.
    end = _LANES_AT + 5 * len(layout.lanes)
    most = 1 + len(layout.lanes) + 2 * layout.repeats
    room = most * max(60 // most, 1)
    settings.queue = end + room + 1

    # History is of use only for fields that may repeat. By default it has what 2 KiB leaves.
    if window is None:
        window = max(min(2048 - settings.memory(), 48 * size), 4 * size)
    depth = max(min(in_range("window", window, 1, 32768) // size, 255 * layout.repeats, 255), 1)
    settings.window = size * depth
    settings.preset = {
        _QUEUE_AT: end,
        _QUEUE_BRIM: end + room - most,
        _RECORD_SIZE: size,
        _LANES_END: end,
        _HISTORY: depth,
    }
    for number, lane in enumerate(layout.lanes):
        settings.preset[_LANES_AT + 5 * number] = lane
    settings.code = bytes((2, 3, depth, len(record))) + record.encode()
