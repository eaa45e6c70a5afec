"""A Cursor is how far the reading of one segment has got."""

from ..runtime.port import TYPE_CHECKING, const
from .events import damaged

if TYPE_CHECKING:
    from ..runtime.kinds import Source

_MOST_BLOCK = const(4 << 20)


class Cursor:
    def __init__(self, source: "Source", start: int, stop: int, flushed: bool) -> None:
        self.source = source
        self.start = start
        self.stop = stop  # the segment may not go past this
        self.good = start  # the end of its last sound block
        self.reached = start
        self.flushed = flushed  # the writer's stream has had a flush, and has not been closed

    def peek(self, count: int) -> bytes:
        return self.source.get(self.reached, count)

    def take(self, count: int) -> bytes:
        """Return the next bytes, or raise ValueError if the segment cannot have so many."""
        end = self.reached + count
        if end > self.stop or end > self.good + _MOST_BLOCK:
            raise damaged("it has no end")
        data = self.source.get(self.reached, count)
        self.reached += len(data)
        if self.reached < end:
            raise ValueError("the data ends in the middle of a block")
        return data
