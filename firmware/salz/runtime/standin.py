"""CPython's stand-in for viper and MicroPython's own modules. It is not sent to a board.

Kernels index the buffers themselves here, so a pointer that leaves its buffer, or a value
that does not fit its cell, raises an error where a board would corrupt its heap.
"""

import io
import os as real_os
import zlib
from array import array
from collections.abc import Callable, Iterator
from threading import RLock
from threading import get_ident as get_ident
from time import monotonic_ns, sleep
from typing import TYPE_CHECKING, Any, TypeVar

__all__ = [
    "Any",
    "as_bytes",
    "byte_count",
    "const",
    "micropython",
    "ptr8",
    "ptr16",
    "ptr32",
    "uint",
]

_Function = TypeVar("_Function", bound=Callable[..., Any])


class micropython:
    """The code emitters, as decorators that change nothing."""

    @staticmethod
    def viper(function: _Function) -> _Function:
        return function

    native = viper


class Pointer:
    """A viper pointer type. A cast gives back the buffer, or a view with cells of its width."""

    code = ""

    def __new__(cls, buffer: Any) -> Any:
        if type(buffer) is array and buffer.typecode != cls.code or cls.code == "H":
            return memoryview(buffer).cast("B").cast(cls.code)  # type: ignore[call-overload]
        return buffer

    if TYPE_CHECKING:

        def __getitem__(self, at: int) -> int: ...
        def __setitem__(self, at: int, value: int) -> None: ...


class ptr8(Pointer):
    code = "B"


class ptr16(Pointer):
    code = "H"


class ptr32(Pointer):
    code = "I"


class IOBase:
    """MicroPython's io.IOBase, which unlike CPython's has no methods and no finaliser."""


uint = int


def const(value: int) -> int:
    return value


def as_bytes(data: Any) -> Any:
    if isinstance(data, str):
        return data.encode()
    try:
        view = memoryview(data)
    except TypeError:
        raise TypeError(f"data must be bytes-like or str, not {type(data).__name__}") from None
    return view.cast("B") if view.c_contiguous and view.nbytes else view.tobytes()


def byte_count(data: Any) -> int:
    return len(data)


class BytesIO(io.BytesIO):
    def write(self, data: Any, start: int = 0, count: int | None = None) -> int:
        return super().write(data[start : None if count is None else start + count])


class DeflateIO:
    """What the readers use of MicroPython's. It leaves the stream just after one member."""

    def __init__(self, stream: Any, format: int, wbits: int) -> None:
        self._stream = stream
        self._inflater = zlib.decompressobj(31 if format == 3 else 15)
        self._data = b""

    def read(self, count: int) -> bytes:
        while len(self._data) < count and not self._inflater.eof:
            if not (byte := self._stream.read(1)):
                raise EOFError
            try:
                self._data += self._inflater.decompress(byte)
            except zlib.error:
                raise OSError(22) from None
        data, self._data = self._data[:count], self._data[count:]
        return data


lock = RLock()  # a signal's handler can run between any two lines


class _Os:
    """The os module, with the listing that MicroPython adds."""

    def __getattr__(self, name: str) -> Any:
        return getattr(real_os, name)

    def ilistdir(self, folder: str) -> Iterator[tuple[str]]:
        with real_os.scandir(folder) as entries:
            yield from ((entry.name,) for entry in entries)


os = _Os()


class time:
    """What the firmware uses of MicroPython's module."""

    @staticmethod
    def ticks_ms() -> int:
        return monotonic_ns() // 1_000_000

    @staticmethod
    def ticks_diff(later: int, earlier: int) -> int:
        return later - earlier

    @staticmethod
    def sleep_ms(milliseconds: int) -> None:
        sleep(milliseconds / 1000)

    @staticmethod
    def sleep_us(microseconds: int) -> None:
        sleep(microseconds / 1e6)
