"""The Decoder: moves a segment's payload through one of kernels/ into a window.

The window holds [history][a step][room for one more token], and slides when the step is full.
All else is in `work`, as each argument costs a call 200 cycles: [cells][input][model].

    kernel.decode(window, work)     decodes until _POS reaches _STOP, _READ passes _ENOUGH or it
                                    sets _FAULT. Tells whether the block has ended.
    kernel.settings(...)            what its own cells start as, where that is not 0
    kernel.CELLS, kernel.FRESH      the size of its model, unless a layout gives that, and what
                                    each cell starts as
    kernel.MARGIN                   the most input that a token takes
    kernel.OVERSHOOT                how far past a block's end it reads

Viper checks no bounds. So a kernel checks each distance, and begins no token without room for it.
"""

from builtins import len, max  # a board finds a module's own names sooner

from ..runtime.buffers import allocate
from ..runtime.port import TYPE_CHECKING, const
from .events import damaged
from .kernels.filling import add_input, fill

if TYPE_CHECKING:
    from collections.abc import Iterator

    from ..encoding.layouts import Layout
    from ..runtime.kinds import Kernel

# Cells of `work`. Those not named here are the kernel's own.
_POS = const(0)  # the end of the data in the window
_READ = const(1)  # the next byte of input
_STOP = const(2)
_OLDEST = const(3)  # the first byte of history
_GOT = const(10)  # the end of the input
_ENOUGH = const(11)  # the last byte of input at which a token may begin
_FAULT = const(15)
_REACH = const(17)
_SPAN = const(19)  # 0 between runs of a range coder

_INPUT_AT = const(192)  # in bytes. It has room for the largest margin, a chunk and the zeros.
_KEPT_BEHIND = const(2)  # bytes of input that stay there after they are read
_MOST_OVERSHOOT = const(2)
_MODEL_AT = const(480)  # in entries of 16 bits
_STRIDE = const(1024)
_OVERRUN = const(264)

_CUT_SHORT = "it ends inside a token"
_FAULTS = (  # by the number in _FAULT, from 1
    "its code is out of range",
    "a match starts before the window",
    "a match has no length",
    "a number is too large",
    "a field is too long",
    "a number has no pattern",
    "a record is out of step",
    _CUT_SHORT,
)


def for_header(head: bytes) -> "Decoder":
    """Return a Decoder for the segments that begin so. docs/format.md specifies the header."""
    version, kind, sizes = head[4], head[5], int.from_bytes(head[6:8], "little")
    window = ((sizes & 511) + 1) * 64
    if version == 1 and (kind & 3) < 3 and kind < 64 and (sizes >> 9) < 6:
        return Decoder(("lzss", "lz77", "dense")[kind & 3], window, 8 << (sizes >> 9))
    if version == 2 and kind == 2 and 0 < sizes < 512:
        return Decoder("fields", window)
    if version in (2, 4) and kind == 3 and head[6] and (layout := _layout(head[8:])):
        return Decoder("samples", layout.size * head[6], 0, layout, version)
    raise ValueError("a header is damaged, or needs a newer salz")


def _layout(text: bytes) -> "Layout | None":
    from ..encoding.layouts import Layout, spelled

    try:
        record = text.decode()
        return Layout(record) if spelled(record) == record else None
    except ValueError:
        return None


class Decoder:
    """Call `begin` for each segment, and `decode` for each of its chunks."""

    _kernel: "Kernel"

    def __init__(
        self,
        format: str,
        window: int,
        lookahead: int = 0,
        layout: "Layout | None" = None,
        version: int = 0,
    ) -> None:
        """Only samples has a `layout`, and more than one `version`."""
        self._settings = {
            _POS: window,
            _READ: _INPUT_AT + _KEPT_BEHIND,
            _STOP: window + _STRIDE,
            _OLDEST: window,
            _GOT: _INPUT_AT + _KEPT_BEHIND,
            _REACH: window,
        }
        tables = 0  # 16-bit entries that follow the model
        if layout:
            from .kernels import samples

            self._kernel, self._cells = samples, layout.cells
            tables = 16 * len(layout.lanes)
            depth = window // layout.size
            lanes_at = (_MODEL_AT + self._cells) // 2
            self._settings.update(samples.settings(layout, version, depth, lanes_at))
        elif format == "fields":
            from .kernels import fields

            self._kernel, self._cells = fields, fields.CELLS
            tables = fields.table_size(window)
            self._settings.update(fields.settings(window))
        elif format == "dense":
            from .kernels import dense

            self._kernel, self._cells = dense, dense.CELLS
            self._settings.update(dense.settings())
        else:
            from .kernels import fixed

            self._kernel, self._cells = fixed, fixed.CELLS
            self._settings.update(fixed.settings(window, lookahead, format == "lz77"))
        size = window + window % 2 + _STRIDE + _OVERRUN
        entries = _MODEL_AT + self._cells + tables
        try:
            self.window = bytearray(size)
            self.work = allocate("I", (entries + 1) // 2)
        except MemoryError:
            raise MemoryError("decoding this needs %d bytes of RAM" % (size + 2 * entries))
        self._view = memoryview(self.window)
        self._block_ended = False

    def begin(self) -> None:
        work = self.work
        fill(self.window, 0, len(self.window) // 2, 0)
        fill(work, 0, 2 * len(work), 0)
        fill(work, _MODEL_AT, _MODEL_AT + self._cells, self._kernel.FRESH)
        for cell, value in self._settings.items():
            work[cell] = value

    def decode(self, payload: bytes, last: bool) -> "Iterator[memoryview]":
        """Yield the data of at most 250 bytes of payload. Each piece is good until the next."""
        work = self.work
        self._feed(payload, last)
        is_empty_block = last and work[_READ] == work[_GOT] and not work[_SPAN]
        if is_empty_block and self._kernel.OVERSHOOT:
            return
        yield from self._run()
        if self._block_ended != last:
            raise damaged(_CUT_SHORT)
        if last:
            if work[_READ] != work[_GOT] + self._kernel.OVERSHOOT:
                raise damaged(_CUT_SHORT)
            work[_READ] = work[_GOT]
            work[_SPAN] = 0

    def _feed(self, payload: bytes, last: bool) -> None:
        work = self.work
        add_input(work, payload, len(payload))
        if last:
            work[_ENOUGH] = work[_GOT] + _MOST_OVERSHOOT
        else:
            work[_ENOUGH] = max(work[_GOT] - self._kernel.MARGIN, 0)

    def _run(self) -> "Iterator[memoryview]":
        """Yield data until more input is needed, or the block ends."""
        work, view = self.work, self._view
        reach = work[_REACH]
        while True:
            start = work[_POS]
            self._block_ended = bool(self._kernel.decode(self.window, work))
            end = work[_POS]
            if work[_FAULT]:
                raise damaged(_FAULTS[work[_FAULT] - 1])
            if work[_READ] > work[_GOT] and work[_READ] > work[_ENOUGH]:
                raise damaged(_CUT_SHORT)
            if end > start:
                yield view[start:end]
            if end >= work[_STOP]:
                self.window[:reach] = view[end - reach : end]
                work[_POS] = reach
                work[_OLDEST] = max(work[_OLDEST] + reach - end, 0)
            if self._block_ended or end < work[_STOP]:
                return

    def _set_model(self, cell: int, value: int) -> None:
        fill(self.work, _MODEL_AT + cell, _MODEL_AT + cell + 1, value)
