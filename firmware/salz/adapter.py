"""Gives a stream that is written in Python the write(buffer, start, count) of MicroPython's own."""

from .port import Any, IOBase, const

_PROBES = const(32)


class Adapter:
    def __init__(self, stream: Any) -> None:
        if not hasattr(stream, "write"):
            raise TypeError("stream must have a write method")
        self._stream = stream
        # Whether None from write() means "nothing fitted". From a plain class it may instead
        # mean that write() has no return statement.
        self._counts = isinstance(stream, IOBase)

    def write(self, buffer: Any, start: int, count: int) -> Any:
        sent = self._stream.write(bytes(buffer[start : start + count]))
        # A stream that counts will sooner or later count an empty write as 0.
        if sent is None and not self._counts:
            for _ in range(_PROBES):
                if self._stream.write(b"") is not None:
                    break
            else:
                return count
        self._counts = True
        return sent

    def flush(self) -> None:
        if hasattr(self._stream, "flush"):
            self._stream.flush()
