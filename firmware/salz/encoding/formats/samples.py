"""The plan of samples, the format for packed records.

Its kernels share `work`, which has entries of 16 bits: [single entries][lanes][fields][queue].
Only those fields are there that may take a form.

The queue holds the numbers that are to be coded. Each takes two entries: the first of its cells in
the model, and then its value. The model is [the segment's cells][each `hows`][each `zeros`], so the
cells tell a count from a lane's number, and also which lane that is.

No entry may be negative. So a change, a residue or a weight is stored plus _SIGNED_ZERO.
"""

from ...runtime.buffers import allocate
from ...runtime.checks import in_range
from ...runtime.port import TYPE_CHECKING, array, const
from ..layouts import Layout, spelled
from .plan import Plan

if TYPE_CHECKING:
    from ...runtime.kinds import Driver

# The single entries that never change. The Encoder marks a block's end in entries 0 to 2.
_QUEUE_BRIM = const(11)  # a record that is queued from here still fits, and a block's end after it
_FIRST_ZEROS = const(12)  # the first lane's cells
_RECORD_SIZE = const(13)
_LANES_END = const(14)
_RECORDS_KEPT = const(16)  # the format's `depth`
_FIELDS_END = const(17)  # where the queue begins
_LANES_AT = const(18)

_LANE_SHAPE = const(0)  # finders/guesses.py and coders/residues.py have a lane's other entries
_LANE_ENTRIES = const(10)
_FIELD_LANE = const(0)  # finders/forms.py has a field's other entries
_FIELD_ENTRIES = const(6)
_NUMBER_ENTRIES = const(2)
_CELLS_OF_ZEROS = const(4)


class SamplesPlan(Plan):
    format = "samples"

    def __init__(
        self, window: "int | None", lookahead: "int | None", restart: int, record: object
    ) -> None:
        if lookahead is not None:
            raise ValueError("samples takes no lookahead")
        text = spelled(record)
        layout = Layout(text)
        self._lanes, self._forms = layout.lanes, layout.forms
        self.unit = size = layout.size
        self.restart = max(restart - restart % size, size)
        self.step = size * max(190 // size, 1)
        self.lookahead = self.step + 1  # so that only a block's end meets the data's
        self.model = layout.cells

        # The queue holds whole records, and a block's end.
        most = 1 + layout.numbers + len(layout.forms)  # numbers in a record, with its steps
        records = max(60 // most, 1)
        self._lanes_end = _LANES_AT + _LANE_ENTRIES * len(layout.lanes)
        self._fields_end = self._lanes_end + _FIELD_ENTRIES * len(layout.forms)
        self._queue_brim = self._fields_end + _NUMBER_ENTRIES * most * (records - 1)
        entries = self._queue_brim + _NUMBER_ENTRIES * (most + 1)
        self.queue = (entries + 1) // 2

        # History is of use only for fields that may repeat. By default it has what 2 KiB leaves.
        self.window = 0
        if window is None:
            window = max(min(2048 - self.memory(), 48 * size), 4 * size)
        depth = in_range("window", window, 1, 32768) // size
        self._depth = max(min(depth, 255), 1) if layout.repeats else 1
        self.window = size * self._depth
        self.spelling = text.encode()
        self.code = bytes((4, 3, self._depth, len(text))) + self.spelling

    def tokens(self) -> "array[int]":
        work = allocate("H", 2 * self.queue)
        work[_QUEUE_BRIM] = self._queue_brim
        work[_FIRST_ZEROS] = self.model - _CELLS_OF_ZEROS * len(self._lanes)
        work[_RECORD_SIZE] = self.unit
        work[_LANES_END] = self._lanes_end
        work[_FIELDS_END] = self._fields_end
        work[_RECORDS_KEPT] = self._depth
        for number, shape in enumerate(self._lanes):
            work[_LANES_AT + _LANE_ENTRIES * number + _LANE_SHAPE] = shape
        for number, (lane, _) in enumerate(self._forms):
            field = self._lanes_end + _FIELD_ENTRIES * number
            work[field + _FIELD_LANE] = _LANES_AT + _LANE_ENTRIES * lane
        return work

    def driver(self) -> "Driver":
        from ..rounds import samples

        return samples
