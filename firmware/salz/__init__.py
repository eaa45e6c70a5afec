"""salz: suffix-array LZ compression for MicroPython, in memory fixed beforehand."""

from io import BytesIO

from .compressor import Compressor
from .port import Any
from .settings import Settings

__version__ = "0.1.0"


def compress(data: Any, **options: Any) -> bytes:
    """Return `data` as one whole stream. Takes the options of Compressor."""
    stream = BytesIO()
    with Compressor(stream, **options) as compressor:
        compressor.write(data)
    return stream.getvalue()


def open(path: str, mode: str = "a", **options: Any) -> Any:
    """Return a Log that appends to `path`. See docs/logging.md."""
    from .log import Log

    return Log(path, mode, **options)


def memory(**options: Any) -> int:
    """Return the bytes of window, index and model that these options need."""
    settings = Settings(**options)
    return settings.window + settings.lookahead + 2 * (settings.index + settings.model)
