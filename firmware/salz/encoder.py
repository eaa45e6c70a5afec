"""The Compressor: moves data from write() through window, finder, coder and frame to a stream.

The window holds [dictionary][look-ahead]. When it is full, a round encodes the tokens that
start in the first `step` bytes of the look-ahead, and the window slides by `step`.

Finders, coders and frames are modules of viper kernels with no memory of their own. Each
package's __init__.py says how they are called.

Viper keeps only a function's first three variables in registers, parameters included, so a
kernel declares its busiest variables there and its caller passes 0 for them.
"""

from array import array

from .port import (
    Any,
    IOBase,
    as_bytes,
    byte_count,
    const,
    micropython,
    ptr8,
    ptr16,
    ptr32,
    takes_range,
    time,
)
from .settings import Settings

# Cells of `state`. const() folds only within a module, so each kernel repeats those it uses.
# Kernels store to state[base + _NAME], base being 0: on xtensa, MicroPython 1.25.0 stores
# the wrong register through a constant index.
_POS = const(0)  # next byte for the finder
_END = const(1)  # end of the bytes in the window
_STOP = const(2)  # tokens start before this
_OLDEST = const(3)  # first byte of history
_COUNT = const(4)  # entries used in tokens
_NEXT = const(5)  # next entry of tokens for the coder
_CURSOR = const(6)  # next byte for the coder
_FILL = const(7)  # end of the bytes in out
_CHECK = const(8)  # running checksum, the frame's own
_LEFT = const(9)  # bytes until the segment ends, or else a lap of 65536
_LAPS = const(10)  # laps completed
_SLID = const(11)  # the window has slid since the last update
_UNFLUSHED = const(12)  # bytes were taken since the last block ended
_UNSENT = const(13)  # the header's size, until it is sent
# 14 to 17 are the finder's own and 18 to 20 the coder's. All up to here start as 0.
_STATUS = const(21)
_WINDOW = const(22)
_LOOKAHEAD = const(23)
_STEP = const(24)
_KEY = const(25)
_SHORTEST = const(26)  # shortest match worth a token
_TAIL = const(27)  # 1 if a match's length includes the byte that breaks it, as in LZ77
_FIRST = const(28)  # match="first"
_RAW = const(29)
_RESTART = const(30)  # bytes in a segment, or 0 in a stream that has no segments

# Values of _STATUS. A compressor stays _BUSY if an exception ends its work half way.
_OPEN = const(0)
_BUSY = const(1)
_CLOSED = const(2)

# Why `out` is sent.
_MORE = const(0)
_FLUSH = const(1)
_SEGMENT = const(2)
_CLOSE = const(3)

# `out` is [room for a prefix][one chunk][room for one more token and a trailer][header].
_PAYLOAD = const(2)
_FULL = const(252)
_HEADER = const(294)
_OUT = const(304)
_TOKENS = const(126)  # entries; the sort uses them as its stack
_PATIENCE_MS = const(10_000)  # with a stream that takes nothing

# A module's own names are found several times faster than the builtins.
_bytes = bytes
_bytearray = bytearray
_len: Any = len


class _Slicer:
    def __getitem__(self, key: Any) -> Any:
        return key


ALL = _Slicer()[:]  # before MicroPython 1.26, writing [:] allocates a slice each time
del _Slicer


def _breathe() -> None:
    """Give Ctrl-C and scheduled callbacks their chance, in a long write."""
    for _ in (0,):
        pass


def allocate(kind: str, count: int) -> Any:
    """Return a buffer of exactly `count` cells, with arbitrary contents."""
    if kind == "B":
        return bytearray(count)
    # Only a range sizes an array without a second copy. Its values must fit a cell.
    return array(kind, range(count))


def _load(name: str) -> Any:
    return __import__("salz." + name, None, None, [name])


def with_range(stream: Any) -> Any:
    """Return `stream`, or a wrapper for it, with write(buffer, start, count)."""
    return stream if takes_range(stream) else _load("adapter").Adapter(stream)


class Compressor(IOBase):
    """A stream that compresses what is written to it into `stream`. See docs/device.md."""

    def __init__(self, stream: Any, **options: Any) -> None:
        settings = Settings(**options)
        self._finder = _load("finders." + settings.algorithm)
        self._coder = _load("coders." + settings.coder)
        self._frame = _load("frames." + settings.frame)
        self._window = allocate("B", settings.window + settings.lookahead)
        self._index = allocate("H", settings.index)
        self._model = allocate("H", settings.model)
        self._tokens = allocate("H", _TOKENS)
        self._out = allocate("B", _OUT)
        self._out[_HEADER:] = (self._frame.header(settings) + bytes(8))[: _OUT - _HEADER]
        view = memoryview(self._window)
        self._lower = view[: len(view) - settings.step]
        self._upper = view[settings.step :]
        state = self._state = allocate("I", _RESTART + 1)
        state[_WINDOW] = settings.window
        state[_LOOKAHEAD] = settings.lookahead
        state[_STEP] = settings.step
        state[_KEY] = settings.key
        state[_SHORTEST] = settings.shortest
        state[_TAIL] = int(settings.format == "lz77")
        state[_FIRST] = int(settings.match == "first")
        state[_RAW] = int(settings.raw)
        state[_RESTART] = settings.restart
        self.reset(stream)

    def reset(self, stream: Any) -> None:
        """Begin a new stream in the same buffers. What was not flushed is discarded."""
        self._stream = with_range(stream)
        self._error: OSError | None = None
        # A1 and A2 sort on look-ahead that is not written yet, so it must be the same every time.
        self._window[self._state[_WINDOW] :] = bytes(self._state[_LOOKAHEAD])
        self._begin()

    @micropython.viper
    def write(self, data: object) -> int:
        """Compress a buffer, or a str as UTF-8, and return its size in bytes."""
        cells = self._state
        state = ptr32(cells)
        if state[_STATUS]:
            self._refuse()
        kind = data.__class__
        if kind is _bytes or kind is _bytearray:
            size = int(_len(data))
        else:
            data = as_bytes(data)
            size = int(byte_count(data))
        base = 0
        done = 0
        while size - done:
            if not state[_LEFT]:
                self._lap()
            state[base + _STATUS] = _BUSY
            room = state[_WINDOW] + state[_LOOKAHEAD] - state[_END]
            count = size - done
            if count > state[_LEFT]:
                count = state[_LEFT]
            if count > room:
                count = room
            self._frame.take(0, done, self._window, data, cells, count)
            done += count
            state[base + _END] = state[_END] + count
            state[base + _LEFT] = state[_LEFT] - count
            state[base + _UNFLUSHED] = 1
            if count == room:
                self._encode(state[_WINDOW] + state[_STEP], _MORE, _BUSY)
                self._lower[ALL] = self._upper
                for cell in range(_OLDEST + 1):
                    count = state[cell] - state[_STEP]
                    state[cell] = count if count > 0 else 0
                state[base + _SLID] = 1
            state[base + _STATUS] = _OPEN
            if (size - done) >> 8:
                _breathe()
        return size

    def flush(self) -> None:
        """Make all that was written decodable, and flush the stream. History is kept."""
        self._finish(_FLUSH, _OPEN)

    def close(self) -> None:
        """End the compressed stream. The underlying stream stays open."""
        status = self._state[_STATUS]
        if status == _OPEN:
            self._finish(_CLOSE, _CLOSED)
        elif status == _BUSY:
            # Nobody knows how much reached the stream, so more could only be wrong.
            self._state[_STATUS] = _CLOSED
            if self._error:
                raise self._error

    def ioctl(self, request: int, argument: int) -> int:
        """Serve flush (1) and close (4) for callers in C."""
        if request == 1:
            self.flush()
        elif request == 4:
            self.close()
        else:
            return -22  # EINVAL
        return 0

    def __enter__(self) -> Any:
        return self

    def __exit__(self, kind: Any, error: Any, traceback: Any) -> None:
        self.close()

    # For the log, which begins a new stream wherever the old one cannot go on.

    def is_open(self) -> bool:
        return self._state[_STATUS] == _OPEN

    def is_broken(self) -> bool:
        """Tell whether an exception ended a call half way, so that the stream is of no use."""
        return self._state[_STATUS] == _BUSY

    def give_up(self) -> None:
        self._state[_STATUS] = _BUSY

    def _refuse(self) -> None:
        if self._state[_STATUS] == _CLOSED:
            raise ValueError("compressor is closed")
        raise self._error or ValueError("compressor was interrupted: call reset()")

    def _begin(self) -> None:
        state = self._state
        for cell in range(_STATUS):
            state[cell] = 0
        size = state[_POS] = state[_END] = state[_OLDEST] = state[_WINDOW]
        self._window[size - 1] = 0  # kernels may look at the byte before the first
        state[_LEFT] = state[_RESTART] or 65536
        state[_FILL] = _PAYLOAD
        self._frame.start(self._window, self._out, state)
        state[_STATUS] = _OPEN

    def _lap(self) -> None:
        state = self._state
        if state[_RESTART]:
            self._encode(state[_END], _SEGMENT, _BUSY)
            self._begin()
        else:
            state[_LEFT] = 65536
            state[_LAPS] = (state[_LAPS] + 1) & 0xFFFF

    def _finish(self, mark: int, status: int) -> None:
        state = self._state
        if state[_STATUS]:
            self._refuse()
        if state[_UNFLUSHED] or mark == _CLOSE:
            self._encode(state[_END], mark, status)
        try:
            if hasattr(self._stream, "flush"):
                self._stream.flush()
        except OSError as error:
            # After a failure, littlefs reports success for flushes that commit nothing.
            self._error = error
            state[_STATUS] = status or _BUSY
            raise

    def _insist(self, start: int, end: int) -> None:
        """Send out[start:end] to a stream that may take it bit by bit."""
        progress = time.ticks_ms()
        while start < end:
            taken = self._offer(start, end - start)
            if taken:
                start += taken
                progress = time.ticks_ms()
            elif time.ticks_diff(time.ticks_ms(), progress) < _PATIENCE_MS:
                time.sleep_ms(1)
            else:
                self._error = OSError(110)  # ETIMEDOUT
                raise self._error

    # A board looks for Ctrl-C only when bytecode jumps, so a call of _encode runs whole unless
    # the stream raises or falls behind, or a header is due.

    def _offer(self, start: int, count: int) -> Any:
        try:
            return self._stream.write(self._out, start, count)
        except OSError as error:
            self._error = error
            raise

    @micropython.viper
    def _encode(self, stop: int, mark: int, status: int):
        """Code the tokens that start before `stop`. Unless `mark` is _MORE, end the block.

        Each turn does the first that is due of: send, code, find, add the mark, send the rest.
        """
        cells = self._state
        window = self._window
        tokens = self._tokens
        state = ptr32(cells)
        base = 0
        state[base + _STATUS] = _BUSY
        state[base + _STOP] = stop
        self._finder.update(window, self._index, cells, tokens)
        state[base + _SLID] = 0
        unmarked = mark
        while True:
            kind = _MORE
            if state[_FILL] <= _FULL:
                if state[_COUNT] - state[_NEXT]:
                    self._coder.encode(0, 0, 0, window, tokens, self._model, cells, self._out)
                    continue
                state[base + _CURSOR] = state[_POS]
                if state[_POS] < stop:
                    state[base + _NEXT] = 0
                    self._finder.find(window, state[_POS], 0, self._index, cells, tokens)
                    continue
                if unmarked:
                    state[base + _NEXT] = 0
                    state[base + _COUNT] = 3
                    for at in range(3):
                        ptr16(tokens)[at] = (at >> 1) * mark
                    unmarked = 0
                    continue
                if not mark:
                    break
                if state[_FILL] - _FULL:  # a last chunk is never a full one
                    kind = mark
                    mark = _MORE
                    state[base + _UNFLUSHED] = 0
            start = _PAYLOAD
            if not state[_RAW]:
                if state[_UNSENT]:
                    self._insist(_HEADER, _HEADER + state[_UNSENT])
                    state[base + _UNSENT] = 0
                start = int(self._frame.seal(self._out, cells, kind))
            sent = state[_FILL] if kind else _FULL
            start += int(self._offer(start, sent - start) or False)
            if sent - start:
                self._insist(start, sent)
            out = ptr8(self._out)
            kept = state[_FILL] - sent
            for at in range(kept):
                out[at + _PAYLOAD] = out[at + sent]
            state[base + _FILL] = kept + _PAYLOAD
        state[base + _STATUS] = status
