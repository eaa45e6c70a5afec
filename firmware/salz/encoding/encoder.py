"""The Encoder: moves data through window, finder, coder and frame to a stream.

The window holds [dictionary][look-ahead]. When it is full, a round encodes the tokens that
start in the first `step` bytes of the look-ahead, and the window slides by `step`.

Finders, coders and frames are modules of viper kernels with no memory of their own. None
knows another:

    finder.update(0, 0, index, window, state, stack)  once a round, before any find
    finder.find(window, pos, 0, index, state, tokens) parses until _STOP, or tokens is full
    coder.encode(0, 0, 0, window, tokens, model, state, out)    codes until _FILL passes _FULL
    frame.header(settings)                            returns the header
    frame.start(window, out, state)                   begins the checksum, and sets _UNSENT
    frame.take(0, start, data, window, state, count)  copies input in, checksums and counts it
    frame.seal(out, state, kind)                      frames `out`; returns where to send from

A token is three entries: a count of literals, then a match's length and distance. A length
of 0 means no match, and with a distance of _FLUSH, _SEGMENT or _CLOSE it ends a block.

Viper keeps only a function's first three variables in registers, parameters included, so a
kernel declares its busiest variables there and its caller passes 0 for them.

A board looks for Ctrl-C and runs callbacks only when bytecode jumps. The bytecode that `put` and
`finish` reach has no jump, so they run whole unless the stream raises or falls behind.
"""

from . import ON_BOARD, IOBase, array

if not ON_BOARD:
    from .port import Any, const, micropython, ptr8, ptr16, ptr32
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
# 25 to 28 tell the finder what to look for: see settings.py.
_RAW = const(29)
_RESTART = const(30)  # bytes in a segment, or 0 in a stream that has no segments

# Values of _STATUS. An encoder stays _BUSY if an exception ends its work half way.
_OPEN = const(0)
_BUSY = const(1)
_CLOSED = const(2)

# Why `out` is sent.
_MORE = const(0)
_FLUSH = const(1)
_SEGMENT = const(2)
_CLOSE = const(3)

# `out` is [room for a prefix][one chunk][room for one more token and a trailer][header].
# Between blocks, its first _FULL bytes are free for others to use.
_PAYLOAD = const(2)
_FULL = const(252)
_HEADER = const(294)


# Before MicroPython 1.26, writing [:] allocates a slice each time.
ALL, _COUNTERS = type("", (), {"__getitem__": lambda self, keys: keys})()[:, :_STATUS]
_ZEROS = array("I", bytes(4 * _STATUS))


class Encoder(IOBase):
    """For one caller at a time, and a stream that takes all at once. Compressor adds the rest."""

    def __init__(self, stream: Any, settings: Settings) -> None:
        """`stream` has write(buffer, start, count). Call `begin` before anything else."""
        self._stream = stream
        self._finder, self._coder, self._frame = settings.stages()
        self._take = self._frame.take
        (
            self._window,
            self._lower,
            self._upper,
            self._index,
            self._model,
            self._tokens,
            self.out,
            self._state,
        ) = settings.buffers(self._frame)

    def begin(self) -> None:
        """Begin a new stream. What was not flushed is discarded."""
        self.give_up()
        # A1 and A2 sort on look-ahead that is not written yet, so it must be the same every time.
        size = self._state[_WINDOW]
        self._window[size:] = bytes(len(self._window) - size)
        self._begin_segment()
        self._state[_STATUS] = _OPEN

    def is_open(self) -> bool:
        return self._state[_STATUS] == _OPEN

    def give_up(self) -> None:
        self._state[_STATUS] = _BUSY

    @micropython.viper
    def put(self, data: object, done: int, size: int) -> int:
        """Compress `size` bytes of `data`, from `done` on.

        Returns a count of bytes, fewer than which it will now take without sending any.
        """
        cells = self._state
        state = ptr32(cells)
        base = 0
        stop = done + size
        while stop - done:
            state[base + _STATUS] = _BUSY
            if not state[_LEFT]:
                if state[_RESTART]:
                    self._encode(state[_END], _SEGMENT, _BUSY)
                    self._begin_segment()
                else:
                    state[base + _LEFT] = 65536
                    state[base + _LAPS] = state[_LAPS] + 1 & 0xFFFF
            room = state[_WINDOW] + state[_LOOKAHEAD] - state[_END]
            count = stop - done
            if state[_LEFT] - count >> 30:
                count = state[_LEFT]
            if room - count >> 30:
                count = room
            self._take(0, done, data, self._window, cells, count)
            done += count
            if not count - room:
                self._encode(state[_WINDOW] + state[_STEP], _MORE, _BUSY)
                self._lower[ALL] = self._upper
                cell = _OLDEST + 1
                while cell:
                    cell -= 1
                    slid = state[cell] - state[_STEP]
                    state[cell] = 0 if slid >> 16 else slid
                state[base + _SLID] = 1
            state[base + _STATUS] = _OPEN
        room = state[_WINDOW] + state[_LOOKAHEAD] - state[_END]
        return state[_LEFT] if state[_LEFT] - room >> 30 else room

    def finish(self, closing: bool) -> bool:
        """End the block if it has data, and with it the stream if `closing`.

        Returns False if an exception has ended a call half way, so that the stream is of no use.
        """
        state = self._state
        if state[_UNFLUSHED] and state[_STATUS] == _OPEN:
            self._encode(state[_END], _CLOSE if closing else _FLUSH, _CLOSED * closing)
        return state[_STATUS] != _BUSY

    def _begin_segment(self) -> None:
        state = self._state
        state[_COUNTERS] = _ZEROS
        size = state[_POS] = state[_END] = state[_OLDEST] = state[_WINDOW]
        self._window[size - 1] = 0  # kernels may look at the byte before the first
        state[_LEFT] = state[_RESTART] + 65536 * (not state[_RESTART])
        state[_FILL] = _PAYLOAD
        self._frame.start(self._window, self.out, state)

    def _send(self, start: int, end: int) -> None:
        self._stream.write(self.out, start, end - start)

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
        self._finder.update(0, 0, self._index, window, cells, tokens)
        state[base + _SLID] = 0
        unmarked = mark
        while True:
            kind = _MORE
            if not _FULL - state[_FILL] >> 16:
                if state[_COUNT] - state[_NEXT]:
                    self._coder.encode(0, 0, 0, window, tokens, self._model, cells, self.out)
                    continue
                state[base + _CURSOR] = state[_POS]
                if state[_POS] - stop >> 16:
                    state[base + _NEXT] = 0
                    self._finder.find(window, state[_POS], 0, self._index, cells, tokens)
                    continue
                if unmarked:
                    state[base + _NEXT] = 0
                    state[base + _COUNT] = 3
                    token = ptr16(tokens)
                    token[base] = token[base + 1] = 0
                    token[base + 2] = mark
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
                    self._send(_HEADER, _HEADER + state[_UNSENT])
                    state[base + _UNSENT] = 0
                start = int(self._frame.seal(self.out, cells, kind))
            sent = state[_FILL] if kind else _FULL
            self._send(start, sent)
            out = ptr8(self.out)
            kept = _PAYLOAD
            while state[_FILL] - sent:
                out[kept] = out[sent]
                kept += 1
                sent += 1
            state[base + _FILL] = kept
        state[base + _STATUS] = status
