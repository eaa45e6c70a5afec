"""What reading yields, in the input's order. An event is one of these:

a buffer        data, which is good until the next event
a Heading       a log's header, which has passed its checksum
a Place         where the next record stands in its log, as a mark says
PASSED          all data so far has passed its checksum
UNFLUSHED       the data since the last PASSED was never flushed, and has no checksum
a ValueError    a gap. The data since the last PASSED is not to be trusted.
"""

from ..runtime.port import TYPE_CHECKING
from ..storage.marks import Place

if TYPE_CHECKING:
    from ..runtime.kinds import Events


class Heading:
    def __init__(self, text: bytes) -> None:
        self.text = text


class Verdict:
    """On the data since the last."""


PASSED = Verdict()
UNFLUSHED = Verdict()


def damaged(sign: str) -> ValueError:
    return ValueError("a block is damaged: " + sign)


def with_headers_as_data(events: "Events") -> "Events":
    """Each part has a copy of the header. It is given only where it differs from the last."""
    shown = b""
    for event in events:
        if isinstance(event, Heading):
            if event.text != shown:
                shown = event.text
                yield shown
        elif not isinstance(event, Place):
            yield event


def skips_gaps(gaps: str) -> bool:
    if gaps not in ("raise", "skip"):
        raise ValueError("gaps must be 'raise' or 'skip'")
    return gaps == "skip"
