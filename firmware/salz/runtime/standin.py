"""CPython's stand-in for viper and MicroPython's own modules. It is not sent to a board.

Kernels index the buffers themselves here, so a pointer that leaves its buffer, or a value
that does not fit its cell, raises an error where a board would corrupt its heap.
"""

import io
import os as real_os
import zlib
from array import array
from collections.abc import Callable, Iterator
from threading import Lock as allocate_lock
from threading import RLock as allocate_turn_lock  # a signal can come between any two lines
from threading import get_ident
from time import monotonic_ns, sleep
from typing import TYPE_CHECKING, Any, TypeVar

__all__ = [
    "Any",
    "BytesIO",
    "IOBase",
    "allocate_lock",
    "allocate_turn_lock",
    "const",
    "get_ident",
    "micropython",
    "os",
    "ptr8",
    "ptr16",
    "ptr32",
    "sleep_ms",
    "ticks_diff",
    "ticks_ms",
    "uint",
]

_Result = TypeVar("_Result")


class micropython:
    """The code emitters, as decorators that change nothing."""

    @staticmethod
    def viper(function: Callable[..., _Result]) -> Callable[..., _Result]:
        """viper converts its arguments, so that a pointer takes any buffer."""
        return function

    native = viper

    @staticmethod
    def schedule(function: Callable[[None], None], argument: None) -> None:
        raise RuntimeError("CPython has no queue of callbacks")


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
    def __new__(cls, buffer: Any) -> Any:
        if type(buffer) is bytearray or type(buffer) is bytes:
            return buffer
        if isinstance(buffer, str):
            return buffer.encode()
        view = memoryview(buffer)
        return view.cast("B") if view.c_contiguous and view.nbytes else view.tobytes()

    if TYPE_CHECKING:

        def __len__(self) -> int: ...


class ptr16(Pointer):
    code = "H"


class ptr32(Pointer):
    code = "I"


class IOBase:
    """MicroPython's io.IOBase, which unlike CPython's has no methods and no finaliser."""


uint = int


def const(value: int) -> int:
    return value


class BytesIO(io.BytesIO):
    def __init__(self, data: Any = b"") -> None:
        """MicroPython's takes a number too, of bytes to make room for."""
        super().__init__(b"" if isinstance(data, int) else data)

    def write(self, data: Any, start: int = 0, count: int | None = None) -> int:
        return super().write(data[start : None if count is None else start + count])


class DeflateIO:
    """What the readers use of MicroPython's. It leaves the stream just after one member."""

    def __init__(self, stream: BytesIO, format: int, wbits: int) -> None:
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


class _Os:
    """The os module, with the listing that MicroPython adds."""

    def __getattr__(self, name: str) -> Any:
        return getattr(real_os, name)

    def ilistdir(self, folder: bytes) -> Iterator[tuple[bytes, int, int, int]]:
        """Yield each file's name and kind. Only on littlefs does salz look at the size."""
        with real_os.scandir(folder) as entries:
            yield from (
                (entry.name, 0x4000 if entry.is_dir() else 0x8000, 0, 0) for entry in entries
            )


os = _Os()


def ticks_ms() -> int:
    return monotonic_ns() // 1_000_000


def ticks_diff(later: int, earlier: int) -> int:
    return later - earlier


def sleep_ms(milliseconds: int) -> None:
    sleep(milliseconds / 1000)
