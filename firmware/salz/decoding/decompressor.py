"""The Decompressor, which has a module of its own so that it is loaded only when it is used."""

from ..runtime.port import TYPE_CHECKING
from .events import skips_gaps, with_headers_as_data
from .reader import Reader
from .scan import Scan
from .sources import Stream

if TYPE_CHECKING:
    from ..runtime.kinds import Readable


class Decompressor(Reader):
    """A stream of what `stream` decodes to. Data comes before its checksum: see docs/reading.md."""

    def __init__(self, stream: "Readable", gaps: str = "raise") -> None:
        events = Scan(False).events(Stream(stream))
        super().__init__(with_headers_as_data(events), False, skips_gaps(gaps))
