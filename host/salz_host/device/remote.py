"""Has a board compress data that is streamed to it."""

import base64
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from .link import BoardError, Link, RemoteError

SALZ = "__import__('salz').Compressor"
_SMALL = {"window": 128, "lookahead": 64}
_PIECE = 1536  # a multiple of the 64 bytes that the board writes at a time


class NotInstalled(BoardError):
    """`salz deploy --only` has left out what the options need."""


@dataclass(frozen=True)
class Usage:
    """What one compressor cost on the board."""

    size: int  # bytes of input
    microseconds: int  # in write, flush and close
    hertz: int | None
    heap: int  # bytes that the compressor holds

    @property
    def bytes_per_second(self) -> float:
        return self.size * 1e6 / max(self.microseconds, 1)

    @property
    def cycles_per_byte(self) -> float | None:
        return self.hertz / self.bytes_per_second if self.hertz and self.size else None


class RemoteCompressor:
    """Like salz.Compressor, but run on the board. `usage` is set by close()."""

    def __init__(
        self,
        link: Link,
        deliver: Callable[[bytes], object],
        options: dict[str, Any],
        maker: str = SALZ,
    ) -> None:
        """`maker` is an expression for what to construct there."""
        self._link = link
        self._deliver = deliver
        self._size = 0
        link.load("compress")
        rehearsal = options
        if maker == SALZ and options.get("format") != "samples":
            rehearsal = options | _SMALL
        try:
            self._heap = link.call("begin", maker, options, rehearsal)
        except RemoteError as error:
            if "--only" in error.line:
                raise NotInstalled(f"on the board, {error.line.partition(': ')[2]}") from None
            if error.kind == "ImportError" or "incompatible .mpy" in error.line:
                raise BoardError(f"{error}: run `salz deploy` first") from None
            if error.kind == "MemoryError":
                raise BoardError(f"{error}: try a smaller --window") from None
            raise

    def write(self, data: bytes) -> None:
        for start in range(0, len(data), _PIECE):
            self._receive("feed", base64.b64encode(data[start : start + _PIECE]))
        self._size += len(data)

    def flush(self) -> None:
        self._receive("finish", "flush")

    def close(self) -> None:
        self._receive("finish", "close")
        microseconds, hertz = self._link.call("report")
        self.usage = Usage(self._size, microseconds, hertz, self._heap)

    def _receive(self, function: str, argument: object) -> None:
        self._deliver(base64.b64decode(self._link.call(function, argument)))
