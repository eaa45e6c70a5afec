"""Gives any stream the write(buffer, start, count) of MicroPython's own, and its result."""

from .port import ON_BOARD, TYPE_CHECKING, Any, BytesIO, IOBase, const

if TYPE_CHECKING:
    from .kinds import Sink, Writable

_PROBES = const(4)
_EIO = const(5)

# What None from write() means. From a plain class it may be that write() has no return statement.
_UNKNOWN = const(0)
_NOTHING_FITTED = const(1)
_ALL_TAKEN = const(2)
_NOT_A_STREAM = const(3)  # all is taken, and no guess was needed


def adapted(stream: Any) -> "Sink":
    if not hasattr(stream, "write"):
        raise TypeError("stream must have a write method")
    if not ON_BOARD or type(getattr(type(stream), "write", None)) is not type(BytesIO.write):
        return Adapter(stream, _NOTHING_FITTED if isinstance(stream, IOBase) else _UNKNOWN)
    # The method is in C. A UART's takes a range, and one such as SPI's sends all and returns None.
    try:
        print(end="", file=stream)  # refuses what is not a stream, and sends nothing
        stream.write(b"", 0, 0)
        return stream
    except (OSError, TypeError):
        return Adapter(stream, _NOT_A_STREAM)


class Adapter:
    def __init__(self, stream: "Writable", silence: int) -> None:
        self.stream = stream
        self._silence = silence

    def write(self, buffer: bytearray, start: int, count: int) -> int:
        """Return how many bytes the stream took."""
        result = self.stream.write(bytes(buffer[start : start + count]))
        if result is None:
            if self._silence == _UNKNOWN:
                # Asked once only: a stream that counts will count an empty write as 0.
                counts = any(self.stream.write(b"") is not None for _ in range(_PROBES))
                self._silence = _NOTHING_FITTED if counts else _ALL_TAKEN
            return 0 if self._silence == _NOTHING_FITTED else count
        if type(result) is not int:
            return 0 if result is False else count
        if result < 0:
            raise OSError(-result)  # as io.IOBase has it
        if result > count:
            raise OSError(_EIO, "the stream's write returned %d for %d bytes" % (result, count))
        if self._silence == _ALL_TAKEN:
            raise OSError(_EIO, "the stream's None may have lost data: derive it from io.IOBase")
        self._silence = _NOTHING_FITTED
        return result

    def flush(self) -> None:
        if hasattr(self.stream, "flush"):
            self.stream.flush()
