"""The Decompressor, which has a module of its own so that it is loaded only when it is used."""

from ..port import Any
from ..reading import is_skip
from .scan import Scan, once
from .sources import Stream
from .stream import Reader


class Decompressor(Reader):
    """A stream of what `stream` decodes to. Data comes before its checksum: see docs/reading.md."""

    def __init__(self, stream: Any, gaps: str = "raise") -> None:
        super().__init__(once(Scan().events(Stream(stream), 0, False)), False, is_skip(gaps))
