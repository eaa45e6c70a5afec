"""What differs between MicroPython and CPython. Every other module runs on both.

A board's compiler knows viper's names by itself. So the modules that an open log keeps in RAM
import them only under CPython, and a board need not load this file for them.
"""

from . import ON_BOARD, TYPE_CHECKING, BytesIO

if TYPE_CHECKING or not ON_BOARD:
    from .standin import *  # noqa: F403
else:
    # The compiler knows these by name, and ignores annotations outside viper.
    Any = const = micropython = ptr8 = ptr16 = ptr32 = uint = None

    def as_bytes(data: Any) -> Any:
        """Return `data` in a form that a ptr8 reads bytes from."""
        return data

    _scratch = BytesIO(128)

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
