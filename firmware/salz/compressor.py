"""The Compressor: an Encoder for any stream, that refuses a second caller.

A lock would cost each write a quarter more. So the thread that made the Compressor only sets
_IN_WRITE and then looks at _HELD. Any other call sets _HELD, and looks at _IN_WRITE once the other
core's store has had time to arrive. At least one of them sees the other, and raises.
"""

from . import ON_BOARD, BytesIO, get_ident, load, lock, time
from .encoder import Encoder
from .port import Any, as_bytes, byte_count, const, micropython, ptr32
from .settings import Settings

_END = const(1)
_LEFT = const(9)
_UNFLUSHED = const(12)
_STATUS = const(21)
_WINDOW = const(22)
_LOOKAHEAD = const(23)
_OWNER = const(32)  # the thread that made it
_IN_WRITE = const(33)
_HELD = const(34)

_OPEN = const(0)
_BUSY = const(1)
_CLOSED = const(2)
_MASK = const(0x3FFFFFFF)
_EAGAIN = const(11)
_PATIENCE_MS = const(10_000)  # with a stream that takes nothing

# A module's own names are found several times faster than the builtins.
_bytes = bytes
_bytearray = bytearray
_len: Any = len


class Compressor(Encoder):
    """A stream that compresses what is written to it into `stream`. See docs/device.md."""

    put = Encoder.put  # a class finds its own names twice as fast
    _encode = Encoder._encode

    def __init__(self, stream: Any, **options: Any) -> None:
        super().__init__(None, Settings(**options))
        # Under CPython anything may raise, so there no thread takes the quick way through `write`.
        self._state[_OWNER] = get_ident() & _MASK | (not ON_BOARD) << 30
        self._reset(stream)

    def reset(self, stream: Any) -> None:
        """Begin a new stream in the same buffers. What was not flushed is discarded."""
        self._alone(Compressor._reset, stream)

    @micropython.viper
    def write(self, data: object) -> int:
        """Compress a buffer, or a str as UTF-8, and return its size in bytes."""
        kind = data.__class__
        if kind is _bytearray or kind is _bytes:
            size = int(_len(data))
        else:
            data = as_bytes(data)
            size = int(byte_count(data))
        cells = self._state
        state = ptr32(cells)
        base = 0
        if not int(get_ident()) & _MASK ^ state[base + _OWNER] | state[base + _IN_WRITE]:
            # Only sending can raise here, and that clears _IN_WRITE if it does.
            state[base + _IN_WRITE] = 1
            if not state[base + _HELD] | state[_STATUS] | size >> 8:
                room = state[_WINDOW] + state[_LOOKAHEAD] - state[_END]
                if (size - room & size - 1 - state[_LEFT] & 0 - size) >> 24:  # it starts no work
                    self._take(0, 0, data, self._window, cells, size)
                else:
                    self.put(data, 0, size)
                state[base + _IN_WRITE] = 0
                return size
            state[base + _IN_WRITE] = 0
        self._alone(Compressor._write, data)
        return size

    def flush(self) -> None:
        """Make all that was written decodable, and flush the stream. History is kept."""
        self._alone(Compressor._finish, False)

    def close(self) -> None:
        """End the compressed stream. The underlying stream stays open."""
        self._alone(Compressor._finish, True)

    def ioctl(self, request: int, argument: int) -> int:
        """Serve flush (1) and close (4) for callers in C."""
        if request not in (1, 4):
            return -22  # EINVAL
        self._alone(Compressor._finish, request == 4)
        return 0

    def __enter__(self) -> Any:
        return self

    def __exit__(self, kind: Any, error: Any, traceback: Any) -> None:
        self.close()

    def _alone(self, method: Any, argument: Any) -> None:
        """Call a method, or raise if another call is under way."""
        state = self._state
        held = 1
        try:
            with lock:
                held, state[_HELD] = state[_HELD], 1
            if (get_ident() ^ state[_OWNER]) & _MASK:
                time.sleep_us(50)
            if held or state[_IN_WRITE]:
                raise ValueError(
                    "compressor is in use: to share one with callbacks or threads, use salz.open"
                )
            method(self, argument)
            with lock:
                held, state[_HELD] = 1, 0
        finally:
            with lock:
                state[_HELD] &= held

    def _reset(self, stream: Any) -> None:
        if stream is not getattr(self._stream, "stream", None) or stream is None:
            self._stream = stream if type(stream) is BytesIO else load("adapter").adapted(stream)
        self._error: OSError | None = None
        self.begin()

    def _write(self, data: Any) -> None:
        self._check()
        size = byte_count(data)
        # Each turn of this loop gives Ctrl-C and scheduled callbacks their chance.
        for start in range(0, size, 256):
            self.put(data, start, min(size - start, 256))

    def _check(self) -> None:
        if self._state[_STATUS] == _CLOSED:
            raise ValueError("compressor is closed")
        if self._state[_STATUS] == _BUSY:
            raise self._error or ValueError("compressor was interrupted: call reset()")

    def _finish(self, closing: bool) -> None:
        if closing and not self.is_open():
            # Nobody knows how much reached the stream, so more could only be wrong.
            error = self._state[_STATUS] == _BUSY and self._error
            self._state[_STATUS] = _CLOSED
            if error:
                raise error
            return
        self._check()
        self._state[_UNFLUSHED] |= closing  # even an empty stream gets its end
        self.finish(closing)
        try:
            if hasattr(self._stream, "flush"):
                self._stream.flush()
        except OSError as error:
            if error.errno != _EAGAIN:
                # After a failure, littlefs reports success for flushes that commit nothing.
                self._error = error
                if not closing:
                    self.give_up()
            raise

    @micropython.viper
    def _send(self, start: int, end: int):
        """In viper, so that Ctrl-C cannot land here while the stream keeps up."""
        start += int(self._offer(start, end - start) or False)
        if end - start:
            self._insist(start, end)

    def _insist(self, start: int, end: int) -> None:
        """Send out[start:end] to a stream that may take it bit by bit."""
        try:
            progress = time.ticks_ms()
            while start < end:
                taken = self._offer(start, end - start)
                if taken:
                    start += taken
                    progress = time.ticks_ms()
                elif time.ticks_diff(time.ticks_ms(), progress) < _PATIENCE_MS:
                    time.sleep_ms(1)
                else:
                    self._error = OSError(__import__("errno").ETIMEDOUT)
                    raise self._error
        except BaseException:
            self._state[_IN_WRITE] = 0
            raise

    def _offer(self, start: int, count: int) -> Any:
        try:
            try:
                return self._stream.write(self.out, start, count)
            except OSError as error:
                if error.args[:1] == (_EAGAIN,):
                    return getattr(error, "characters_written", 0)
                self._error = error
                raise
        except BaseException:
            self._state[_IN_WRITE] = 0
            raise
