"""The Compressor: an Encoder for any stream, that refuses a second caller."""

from .encoding.encoder import Encoder
from .runtime.buffers import as_pointer, byte_count
from .runtime.port import (
    ON_BOARD,
    TYPE_CHECKING,
    Any,
    BytesIO,
    allocate_lock,
    const,
    micropython,
    sleep_ms,
    ticks_diff,
    ticks_ms,
)
from .settings import Settings

if TYPE_CHECKING:
    from .runtime.kinds import Sink, Writable

_AT_A_TIME = const(256)  # bytes, between which Ctrl-C and callbacks get their chance
_PATIENCE_MS = const(10_000)  # with a stream that takes nothing
_EAGAIN = const(11)
_EINVAL = const(22)
_IOCTL_FLUSH = const(1)
_IOCTL_CLOSE = const(4)
_IN_USE = "compressor is in use: to share one with callbacks or threads, use salz.open"


def _as_sink(stream: "Writable") -> "Sink":
    if type(stream) is BytesIO:
        return stream
    from .runtime.adapter import adapted

    return adapted(stream)


class Compressor(Encoder):
    """A stream that compresses what is written to it into `stream`. See docs/device.md."""

    def __init__(self, stream: "Writable", **options: Any) -> None:
        plan = Settings(**options).plan
        super().__init__(_as_sink(stream), plan)
        self._lock = allocate_lock()
        self._error: OSError | None = None  # of the stream, if that ended the work
        self.begin()

    def reset(self, stream: "Writable") -> None:
        """Begin a new stream in the same buffers. What was not flushed is discarded."""
        self._refuse_if_in_use()
        with self._lock:
            if stream is None or stream is not getattr(self._stream, "stream", None):
                self._stream = _as_sink(stream)
            self._error = None
            self.begin()

    @micropython.viper
    def write(self, data: object) -> int:
        """Compress a buffer, or a str as UTF-8, and return its size in bytes."""
        size = int(byte_count(data))
        lock = self._lock
        if not lock.acquire(False):
            raise ValueError(_IN_USE)
        try:
            if size <= _AT_A_TIME and ON_BOARD and self.is_open():
                self.put(data, 0, size)
            else:
                self._write_in_pieces(data, size)
        finally:
            lock.release()
        return size

    def flush(self) -> None:
        """Make all that was written decodable, and flush the stream. History is kept."""
        self._refuse_if_in_use()
        with self._lock:
            self._check_open()
            self.finish(False)
            self._flush_stream()

    def close(self) -> None:
        """End the compressed stream. The underlying stream stays open."""
        self._refuse_if_in_use()
        with self._lock:
            if self.is_open():
                self.end()
                self._flush_stream()
            elif not self.is_closed():
                self.end()  # nobody knows how much reached the stream, so this writes nothing
                if self._error:
                    raise self._error

    def ioctl(self, request: int, argument: int) -> int:
        """Serve callers in C."""
        if request == _IOCTL_FLUSH:
            self.flush()
        elif request == _IOCTL_CLOSE:
            self.close()
        else:
            return -_EINVAL
        return 0

    def __enter__(self) -> "Compressor":
        return self

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        self.close()

    def _refuse_if_in_use(self) -> None:
        if self._lock.locked():
            raise ValueError(_IN_USE)

    def _check_open(self) -> None:
        if self.is_closed():
            raise ValueError("compressor is closed")
        if not self.is_open():
            raise self._error or ValueError("compressor was interrupted: call reset()")

    def _write_in_pieces(self, data: object, size: int) -> None:
        self._check_open()
        data = as_pointer(data)
        for start in range(0, size, _AT_A_TIME):
            self.put(data, start, min(size - start, _AT_A_TIME))

    def _flush_stream(self) -> None:
        try:
            if hasattr(self._stream, "flush"):
                self._stream.flush()
        except OSError as error:
            if error.errno != _EAGAIN:
                # After a failure, littlefs reports success for flushes that commit nothing.
                self._error = error
                if self.is_open():
                    self.give_up()
            raise

    @micropython.viper
    def _send(self, start: int, end: int) -> object:
        """In viper, so that Ctrl-C cannot land here while the stream keeps up."""
        taken = self._offer(start, end - start)
        if taken:
            start += int(taken)
        if start < end:
            self._insist(start, end)

    def _insist(self, start: int, end: int) -> None:
        """Send out[start:end] to a stream that may take it bit by bit."""
        progress = ticks_ms()
        while start < end:
            taken = self._offer(start, end - start)
            if taken:
                start += taken
                progress = ticks_ms()
            elif ticks_diff(ticks_ms(), progress) < _PATIENCE_MS:
                sleep_ms(1)
            else:
                from errno import ETIMEDOUT

                self._error = OSError(ETIMEDOUT)
                raise self._error

    def _offer(self, start: int, count: int) -> "int | None":
        try:
            return self._stream.write(self.out, start, count)
        except OSError as error:
            if error.args[:1] == (_EAGAIN,):
                return getattr(error, "characters_written", 0)
            self._error = error
            raise
