"""The Decoder: moves a segment's payload through a kernel of decoders/ into a window.

The window holds [history][a step][room for one more token], and slides when the step is full.
All else is in `work`, as each argument costs a call 200 cycles: [cells][input][model].

    kernel.decode(window, work)     decodes until _POS reaches _STOP, _READ passes _ENOUGH or it
                                    sets _FAULT. Returns 1 if the block has ended.
    kernel.CELLS, kernel.FRESH      the size of its model, unless a layout gives that, and what
                                    each cell starts as
    kernel.MARGIN                   the most input that a token takes
    kernel.OVERSHOOT                how far past a block's end it reads

Viper checks no bounds. So a kernel checks each distance, and begins no token without room for it.
"""

from builtins import len, max  # which a board then finds sooner

from . import array, load
from .port import Any, const, micropython, ptr8, ptr16, ptr32

# Cells of `work`. All start as 0, and those not named here are the kernel's own.
_POS = const(0)  # the end of the data in the window
_READ = const(1)  # the next byte of input
_STOP = const(2)
_OLDEST = const(3)  # the first byte of history
_GOT = const(10)  # the end of the input
_ENOUGH = const(11)
_FAULT = const(15)
_REACH = const(17)
_SPAN = const(19)  # 0 between runs of a range coder
_LOOKAHEAD = const(23)
_RING = const(25)
_TAIL = const(27)

_INPUT_AT = const(192)  # in bytes. It has room for the largest margin, a chunk and the zeros.
_ZEROS_AFTER = const(48)
_MODEL_AT = const(480)  # in entries of 16 bits
_STRIDE = const(1024)
_OVERRUN = const(264)

_FAULTS = (
    "it ends inside a token",
    "its code is out of range",
    "a match starts before the window",
    "a match has no length",
    "a number is too large",
    "a field is too long",
    "a number has no pattern",
    "a record is out of step",
)


def damaged(sign: str) -> ValueError:
    return ValueError("a block is damaged: " + sign)


class Decoder:
    """Call `begin` for each segment, and `decode` for each of its chunks."""

    def __init__(self, format: str, window: int, lookahead: int = 0, layout: Any = None) -> None:
        """Raises ValueError if there is no room for the buffers."""
        self._kernel = load("decoders." + ("fixed" if format[:2] == "lz" else format))
        ring = 1 << len(bin(window)) - 3
        self._settings = {
            _POS: window,
            _READ: _INPUT_AT + 2,
            _STOP: window + _STRIDE,
            _OLDEST: window,
            _GOT: _INPUT_AT + 2,
            _REACH: window,
        }
        self._cells = layout.cells if layout else self._kernel.CELLS
        entries = _MODEL_AT + self._cells
        if format == "fields":
            self._settings[_RING] = ring - 1
            entries += 64 + ring // 8
        elif layout:
            depth = window // layout.size
            self._settings.update(self._kernel.settings(layout, depth, entries >> 1))
            entries += 14 * len(layout.lanes)
        elif format != "dense":
            self._settings.update({_LOOKAHEAD: lookahead, _TAIL: format == "lz77"})
        size = window + (window & 1) + _STRIDE + _OVERRUN
        try:
            self.window = bytearray(size)
            self.work: Any = array("I", range(entries + 1 >> 1))
        except MemoryError:
            raise ValueError("a header asks for %d bytes of RAM: too many" % (size + 2 * entries))
        self._view = memoryview(self.window)

    def begin(self) -> None:
        work = self.work
        _fill(self.window, 0, len(self.window) >> 1, 0)
        _fill(work, 0, 2 * len(work), 0)
        _fill(work, _MODEL_AT, _MODEL_AT + self._cells, self._kernel.FRESH)
        for cell, value in self._settings.items():
            work[cell] = value

    def decode(self, payload: Any, last: bool) -> Any:
        """Yield the data of at most 250 bytes of payload. Each piece is good until the next."""
        work = self.work
        self.feed(payload, last)
        if last and work[_READ] == work[_GOT] and not work[_SPAN] and self._kernel.OVERSHOOT:
            return
        yield from self.run()
        if self.over != last or last and work[_READ] != work[_GOT] + self._kernel.OVERSHOOT:
            raise damaged(_FAULTS[0])
        if last:
            work[_READ] = work[_GOT]
            work[_SPAN] = 0

    def feed(self, payload: Any, last: bool) -> None:
        work = self.work
        _feed(work, payload, len(payload))
        work[_ENOUGH] = work[_GOT] + 2 if last else max(work[_GOT] - self._kernel.MARGIN, 0)

    def run(self) -> Any:
        """Yield data until more input is needed, or the block ends. `over` says which."""
        work, view = self.work, self._view
        reach = work[_REACH]
        while True:
            start = work[_POS]
            self.over = self._kernel.decode(self.window, work) > 0
            end = work[_POS]
            if work[_FAULT] or work[_READ] > max(work[_GOT], work[_ENOUGH]):
                raise damaged(_FAULTS[work[_FAULT]])
            if end > start:
                yield view[start:end]
            if end >= work[_STOP]:
                self.window[:reach] = view[end - reach : end]
                work[_POS] = reach
                work[_OLDEST] = max(work[_OLDEST] + reach - end, 0)
            if self.over or end < work[_STOP]:
                return

    def set_cell(self, cell: int, value: int) -> None:
        _fill(self.work, _MODEL_AT + cell, _MODEL_AT + cell + 1, value)


@micropython.viper
def _fill(buffer: object, at: int, end: int, value: int):
    entries = ptr16(buffer)
    while end - at:
        entries[at + 0] = value
        at += 1


@micropython.viper
def _feed(work: ptr32, payload: ptr8, count: int):
    """Move what is unread to the front, with the two bytes before it. Add more, and then zeros."""
    data = ptr8(work)
    source = work[_READ] - 2
    target = _INPUT_AT
    while work[_GOT] - source:
        data[target] = data[source]
        target += 1
        source += 1
    base = 0
    work[base + _READ] = _INPUT_AT + 2
    work[base + _GOT] = target + count
    for at in range(count + _ZEROS_AFTER):
        data[target + at] = payload[at] if at < count else 0
