"""Delivers bytes to any stream, each of them exactly once."""

from .port import Any, IOBase, const, micropython, sleep_ms, takes_range, ticks_diff, ticks_ms

_PATIENCE_MS = const(10_000)
_PROBES = const(32)
_ETIMEDOUT = const(110)


class Sink:
    """A stream, and the OSError that it last raised."""

    def __init__(self, stream: Any) -> None:
        if not hasattr(stream, "write"):
            raise TypeError("stream must have a write method")
        self.error: OSError | None = None
        self._stream = stream
        self._ranged = takes_range(stream)
        self._flushes = hasattr(stream, "flush")
        # Whether None from write() means "nothing fitted". From a plain class it may instead
        # mean that write() has no return statement.
        self._counts = isinstance(stream, IOBase)

    @micropython.native  # so that Ctrl-C cannot land here when the stream takes all at once
    def write(self, buffer: Any, start: int, count: int) -> None:
        try:
            sent = self._stream.write(buffer, start, count) if self._ranged else 0
            if sent != count:
                self._insist(buffer, start + (sent or 0), start + count)
        except OSError as error:
            self.error = error
            raise error

    def flush(self) -> None:
        if self._flushes:
            self._stream.flush()

    def _insist(self, buffer: Any, start: int, end: int) -> None:
        progress = ticks_ms()
        while start < end:
            if self._ranged:
                sent = self._stream.write(buffer, start, end - start)
            else:
                sent = self._offer(bytes(buffer[start:end]))
            if sent:
                start += sent
                progress = ticks_ms()
            elif ticks_diff(ticks_ms(), progress) > _PATIENCE_MS:
                raise OSError(_ETIMEDOUT)
            else:
                sleep_ms(1)

    def _offer(self, piece: bytes) -> Any:
        sent = self._stream.write(piece)
        # A stream that counts will sooner or later count an empty write as 0.
        if sent is None and not self._counts:
            for _ in range(_PROBES):
                if self._stream.write(b"") is not None:
                    break
            else:
                return len(piece)
        self._counts = True
        return sent
