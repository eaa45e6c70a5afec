"""salz: suffix-array LZ compression for MicroPython, in memory fixed beforehand.

Each feature is imported when it is first used, so that it costs no RAM until then.
"""

import sys

from .runtime.features import require as _require

__version__ = "0.3.0"
__all__ = ["Compressor", "compress", "memory", "mount", "open", "remove", "size"]

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Literal, overload

    from .compressor import Compressor
    from .decoding.log_reader import LogReader
    from .log import Log
    from .runtime.kinds import Data

if TYPE_CHECKING:

    @overload
    def open(path: str, mode: Literal["r", "rt", "rb"], **options: Any) -> LogReader: ...
    @overload
    def open(path: str, mode: str = "a", **options: Any) -> Log: ...


def open(path: str, mode: str = "a", **options: "Any") -> "Log | LogReader":
    """Return a Log that appends to `path`, or a file that reads it. See docs/logging.md."""
    from .runtime.stack import TO_IMPORT, check_stack

    check_stack(TO_IMPORT)
    if mode in ("r", "rt", "rb"):
        _require("reading")
        from .decoding.reading import open_reader

        return open_reader(path, mode, **options)
    from .log import Log

    return Log(path, mode, **options)


def mount(point: str, folder: str, **options: "Any") -> None:
    """Show the logs in `folder` as plain files below `point`. See docs/mount.md."""
    from .runtime.stack import TO_IMPORT, check_stack

    check_stack(TO_IMPORT)
    _require("mount")
    from .mounts.mount import attach

    attach(point, folder, options)


def compress(data: "Data", **options: "Any") -> bytes:
    """Return `data` as one whole stream. Takes the options of Compressor."""
    from .compressor import Compressor
    from .runtime.port import BytesIO

    stream = BytesIO()
    with Compressor(stream, **options) as compressor:
        compressor.write(data)
    return stream.getvalue()


def memory(**options: "Any") -> int:
    """Return the bytes of window, index and model that these options need."""
    from .settings import Settings

    return Settings(**options).memory()


def __getattr__(name: str) -> "Any":
    if name in ("Compressor", "compressor"):
        import salz.compressor

        return salz.compressor.Compressor if name == "Compressor" else salz.compressor
    if name in ("Settings", "settings"):
        import salz.settings

        return salz.settings.Settings if name == "Settings" else salz.settings
    if name == "Decompressor":
        _require("reading")
        from .decoding.decompressor import Decompressor

        return Decompressor
    if name == "Packer":
        _require("packets")
        from .packets.packer import Packer

        return Packer
    if name == "unpack":
        _require("packets")
        from .packets.unpacker import unpack

        return unpack
    if name in ("size", "remove"):
        from .storage.whole import remove, size

        return size if name == "size" else remove
    if name in ("decompress", "tail"):
        _require("reading")
        from .decoding.reading import decompress, tail

        return decompress if name == "decompress" else tail
    raise AttributeError(name)


if sys.implementation.name == "micropython":
    _architecture = getattr(sys.implementation, "_mpy", 0) >> 10
    if sys.implementation.version < (1, 23) or not _architecture:
        raise ImportError("salz needs MicroPython 1.23 or later, with viper")
