"""The Packer: whole records in packets that decode alone. docs/format.md specifies them.

Each packet starts from a copy of the state in which a fields encoder was left by the primer.
"""

from ..encoding.encoder import ALL, Encoder
from ..encoding.formats.fields import FieldsPlan
from ..runtime.buffers import as_bytes
from ..runtime.checks import in_range
from ..runtime.port import TYPE_CHECKING, BytesIO, const, crc32

if TYPE_CHECKING:
    from ..runtime.kinds import Data

WINDOW = 4096

# Cells of the Encoder's state, and its other numbers.
_END = const(1)
_COUNT = const(4)
_NEXT = const(5)
_FILL = const(7)
_LOW = const(18)
_SPAN = const(19)
_OPEN = const(0)
_MORE = const(0)
_PAYLOAD = const(2)

# Cells of the work of finders/fields.py.
_DELTAS = const(29)
_COLUMN_COUNT = const(16)
_QUEUE = const(63)

_ENDS = const(332)  # trees of the model
_FOLLOWS = const(333)
_CERTAIN = const(7 << 4 | 15)
_MOST_RECORDS = const(16384)  # bytes in a packet, and 8 more for each of its own


class Primed(Encoder):
    """An encoder that has been through a primer. `sink` has the payload that it made of that."""

    def __init__(self, primer: bytes) -> None:
        in_range("the size of primer", len(primer), 0, 65536)
        self.sink = BytesIO()
        super().__init__(self.sink, FieldsPlan(WINDOW, None, restart=0, raw=True))
        self.begin()
        text = primer or b"\n"
        self._put_all(text, text.rfind(b"\n") + 1 or len(text))
        self.finish(False)

    def _put_all(self, data: bytes, size: int) -> None:
        for start in range(0, size, 256):  # each turn gives callbacks their chance
            self.put(data, start, min(size - start, 256))


class _Draft(Primed):
    """One run of the coder. Each record is a block, and then says whether another follows."""

    def __init__(self, primer: bytes) -> None:
        super().__init__(primer)
        self.sink = self._stream = BytesIO()
        self._model[_ENDS + 1] = _CERTAIN
        for column in range(_COLUMN_COUNT):
            self._tokens[_DELTAS + column] = (
                0  # no column is steady across the time since the primer
            )
        self._primed = self._window[ALL], self._tokens[ALL], self._model[ALL], self._state[ALL]

    def restart(self) -> None:
        self._window[ALL], self._tokens[ALL], self._model[ALL], self._state[ALL] = self._primed
        self.sink.seek(0)

    def append(self, record: bytes, first: bool) -> None:
        if not first:
            self._follows(1)
        self._put_all(record, len(record))
        self._encode(self._state[_END], _MORE, _OPEN)

    def ended(self, check: int) -> bytes:
        """Return the packet as it would be if it ended here. The run can still go on."""
        state, out, model = self._state, self.out, self._model
        fill = state[_FILL]
        before = fill, state[_LOW], state[_SPAN], out[fill - 1], model[_FOLLOWS + 1]
        self._follows(0)
        # Two more bytes have 256 values or more within the span. The check picks one of them.
        value = ((state[_LOW] + 255) >> 8) + check % (state[_SPAN] >> 8)
        out[state[_FILL] - 1] += value >> 16
        packet = self.sink.getvalue()[: self.sink.tell()] + out[_PAYLOAD : state[_FILL]]
        state[_FILL], state[_LOW], state[_SPAN], out[fill - 1], model[_FOLLOWS + 1] = before
        return packet + bytes((value >> 8 & 255, value & 255))

    def _follows(self, bit: int) -> None:
        state = self._state
        self._tokens[_QUEUE] = bit << 15 | _FOLLOWS << 4 | 1
        state[_NEXT], state[_COUNT] = _QUEUE, _QUEUE + 1
        self._run(self._window, self._index, self._tokens, self._model, state, self.out)


class _Packet:
    """A packet so far. It never changes, so that an exception cannot leave it half made."""

    def __init__(self, data: bytes, records: "tuple[bytes, ...]", size: int, check: int) -> None:
        self.data = data
        self.records = records
        self.size = size  # of the records
        self.check = check


class Packer:
    """Fills packets of at most `size` bytes, for one caller at a time. See docs/packets.md."""

    def __init__(self, primer: "Data", size: int = 51) -> None:
        self.size = in_range("size", size, 3, 65535)
        primer = as_bytes(primer)
        self._draft = _Draft(primer)
        self._busy = False
        self._held = self._empty = _Packet(b"", (), 0, crc32(primer))
        self._drafted: _Packet | None = None  # that the draft stands for

    def add(self, record: "Data") -> bool:
        """Add a record, or return False and take nothing if the packet is too full for it."""
        record = as_bytes(record)
        self._refuse_if_in_use()
        try:
            self._busy = True
            return not record or self._add(record)
        finally:
            self._busy = False

    def take(self) -> bytes:
        """Return the packet, which is empty if it has no record, and begin the next."""
        self._refuse_if_in_use()
        packet, self._held = self._held, self._empty
        return packet.data

    def _refuse_if_in_use(self) -> None:
        if self._busy:
            raise ValueError("packer is in use: a callback or thread needs one of its own")

    def _add(self, record: bytes) -> bool:
        held, draft = self._held, self._draft
        is_stale = self._drafted is not held
        self._drafted = None
        if is_stale:
            draft.restart()
            for number, earlier in enumerate(held.records):
                draft.append(earlier, number == 0)
        draft.append(record, not held.records)
        size, check = held.size + len(record), crc32(record, held.check)
        data = draft.ended(check)
        if len(data) <= self.size and size <= _MOST_RECORDS + 8 * len(data):
            self._held = self._drafted = _Packet(data, held.records + (record,), size, check)
            return True
        if held.records:
            return False
        raise ValueError(
            "a record of %d bytes does not fit an empty packet of %d" % (len(record), self.size)
        )
