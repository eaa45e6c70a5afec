"""The plan of samples, the format for packed records."""

from ...runtime.checks import in_range
from ...runtime.port import TYPE_CHECKING, array, const
from ..layouts import Layout, spelled
from .plan import Plan

if TYPE_CHECKING:
    from ...runtime.kinds import Coder, Finder

# Cells of the work of finders/samples.py. Each lane has five, and then comes the queue.
_QUEUE_AT = const(10)
_QUEUE_BRIM = const(11)
_RECORD_SIZE = const(13)
_LANES_END = const(14)
_HISTORY = const(16)
_LANES_AT = const(17)
_LANE_CELLS = const(5)


class SamplesPlan(Plan):
    format = "samples"

    def __init__(
        self, window: "int | None", lookahead: "int | None", restart: int, record: object
    ) -> None:
        if lookahead is not None:
            raise ValueError("samples takes no lookahead")
        text = spelled(record)
        layout = Layout(text)
        self._lanes = layout.lanes
        self.unit = size = layout.size
        self.restart = max(restart - restart % size, size)
        self.step = size * max(240 // size, 1)
        self.lookahead = self.step + 1  # so that only a block's end meets the data's
        self.model = layout.cells

        # The queue holds whole records, and a block's end.
        most = 1 + len(layout.lanes) + 2 * layout.repeats
        room = most * max(60 // most, 1)
        self._queue_at = _LANES_AT + _LANE_CELLS * len(layout.lanes)
        self._queue_brim = self._queue_at + room - most
        self.queue = self._queue_at + room + 1

        # History is of use only for fields that may repeat. By default it has what 2 KiB leaves.
        self.window = 0
        if window is None:
            window = max(min(2048 - self.memory(), 48 * size), 4 * size)
        depth = in_range("window", window, 1, 32768) // size
        self._depth = max(min(depth, 255), 1) if layout.repeats else 1
        self.window = size * self._depth
        self.spelling = text.encode()
        self.code = bytes((2, 3, self._depth, len(text))) + self.spelling

    def tokens(self) -> "array[int]":
        work = super().tokens()
        work[_QUEUE_AT] = work[_LANES_END] = self._queue_at
        work[_QUEUE_BRIM] = self._queue_brim
        work[_RECORD_SIZE] = self.unit
        work[_HISTORY] = self._depth
        for number, lane in enumerate(self._lanes):
            work[_LANES_AT + _LANE_CELLS * number] = lane
        return work

    def finder(self) -> "Finder":
        from ..finders import samples

        return samples

    def coder(self) -> "Coder":
        from ..coders import residues

        return residues
