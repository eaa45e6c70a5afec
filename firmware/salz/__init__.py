"""salz: suffix-array LZ compression for MicroPython, in memory fixed beforehand.

Everything is imported when it is first used. Each file costs a Pico 13 ms to find, so a wake that
only appends to a journal reads just this one, log.py and journal.py. That is why the few names
that those two share with the rest are here, and not in port.py.
"""

import sys

__version__ = "0.2.0"
__all__ = ["Compressor", "compress", "memory", "open"]

TYPE_CHECKING = False
ON_BOARD = sys.implementation.name == "micropython"

if TYPE_CHECKING:
    from .compressor import Compressor
if TYPE_CHECKING or not ON_BOARD:
    from array import array  # noqa: F401

    from .standin import Any, BytesIO, IOBase, get_ident, lock, os, time
else:
    if sys.implementation.version < (1, 23) or not getattr(sys.implementation, "_mpy", 0) >> 10:
        raise ImportError("salz needs MicroPython 1.23 or later, with viper")

    # By its plain name, a built-in module is first sought on the flash, at 5 ms each.
    os, time, io, array = (
        sys.modules.get(name) or __import__("u" + name) for name in ("os", "time", "io", "array")
    )
    BytesIO, IOBase, array = io.BytesIO, io.IOBase, array.array
    del io  # two names more would make this module's table grow
    try:
        from _thread import get_ident

        # Hold it only over code with no jump, where no callback can run.
        lock = __import__("_thread").allocate_lock()
    except ImportError:
        get_ident, lock = int, BytesIO()  # without threads, anything that `with` takes will do


def in_range(name: str, value: Any, low: int, high: int) -> int:
    """Return `value`, or raise ValueError with the rule that it breaks."""
    if type(value) is not int or not low <= value <= high:
        raise ValueError("%s must be an integer from %d to %d, not %r" % (name, low, high, value))
    return value


def load(name: str) -> Any:
    """Import one of the package's modules."""
    return __import__("salz." + name, None, None, [name])


def __getattr__(name: str) -> Any:
    if name in ("compressor", "settings"):
        return load(name)
    if name in "Compressor Decompressor Packer Settings decompress tail unpack".split():
        module = "readers." * (name[0] == "D") + name.lower() if name < "a" else "reading"
        return getattr(load(module), name)
    raise AttributeError(name)


def compress(data: Any, **options: Any) -> bytes:
    """Return `data` as one whole stream. Takes the options of Compressor."""
    stream = BytesIO()
    with load("compressor").Compressor(stream, **options) as compressor:
        compressor.write(data)
    return stream.getvalue()


def open(path: str, mode: str = "a", **options: Any) -> Any:
    """Return a Log that appends to `path`, or a file that reads it. See docs/logging.md."""
    return load("reading" if "r" in str(mode) else "log").Log(path, mode, **options)


def memory(**options: Any) -> int:
    """Return the bytes of window, index and model that these options need."""
    return load("settings").Settings(**options).memory()
