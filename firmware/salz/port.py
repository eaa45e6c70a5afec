"""What differs between MicroPython and CPython. Every other module runs on both."""

import sys

TYPE_CHECKING = False

if TYPE_CHECKING or sys.implementation.name != "micropython":
    from .standin import *  # noqa: F403
else:
    import time  # noqa: F401
    from io import BytesIO, IOBase  # noqa: F401

    if sys.implementation.version < (1, 23) or not getattr(sys.implementation, "_mpy", 0) >> 10:
        raise ImportError("salz needs MicroPython 1.23 or later, with viper")

    # The compiler knows these by name, and ignores annotations outside viper.
    Any = const = micropython = ptr8 = ptr16 = ptr32 = uint = None

    _scratch = BytesIO(64)

    def as_bytes(data: Any) -> Any:
        """Return `data` in a form that a ptr8 reads bytes from."""
        return data

    def byte_count(data: Any) -> int:
        """Return the size of a buffer in bytes. Raises TypeError for anything else."""
        # len() counts items or characters, and memoryview() allocates. A stream's write
        # counts bytes, so it measures what lies past len().
        try:
            _scratch.write(data, 0, 0)
        except TypeError:
            raise TypeError("data must be bytes-like or str, not %s" % type(data).__name__)
        size = len(data)
        while True:
            _scratch.seek(0)
            more = _scratch.write(data, size, 64)
            if not more:
                return size
            size += more

    def takes_range(stream: Any) -> bool:
        """Tell whether `stream` is one of MicroPython's own, with write(buffer, start, count)."""
        return type(getattr(type(stream), "write", None)) is type(BytesIO.write)
