"""The file that reads a log: a Reader that knows its place, and can begin anywhere."""

from ..runtime.port import TYPE_CHECKING
from .reader import Reader

if TYPE_CHECKING:
    from .logs import Walk


class LogReader(Reader):
    """See docs/reading.md."""

    def __init__(self, walk: "Walk", text: bool, skips: bool) -> None:
        super().__init__(walk.events(), text, skips)
        self._walk: Walk | None = walk
        self._last = ""  # the bookmark at the close, or before data that a gap has held back
        self._held_back: bytes | None = None

    def bookmark(self) -> str:
        """Return the place after what has been read, for the `after` of a later opening."""
        unread = self._end - self._at
        if self._walk and not self._failure:
            is_held_back = unread and self._piece is self._held_back
            return self._last if is_held_back else self._walk.bookmark(unread)
        if self._walk or not self._last:
            raise self._failure or ValueError("the file is closed")
        return self._last

    def close(self) -> None:
        """Free the buffers. `bookmark` still works."""
        if self._walk:
            self._last = "" if self._failure else self.bookmark()
            self._walk = self._held_back = None
        super().close()

    def pass_over(self, count: int, lines: bool) -> None:
        """Leave out so many bytes or lines, with any gaps among them."""
        while count:
            if not self._fill():
                if not self._gap:
                    break
                self._gap = None
            elif lines:
                newline = self._piece.find(b"\n", self._at)
                self._at = self._end if newline < 0 else newline + 1
                count -= newline >= 0
            else:
                step = min(count, self._end - self._at)
                self._at += step
                count -= step
        self.gaps = 0

    def _all(self) -> bytes:
        before = self.bookmark()
        try:
            return super()._all()
        except ValueError:
            self._last, self._held_back = before, self._piece
            raise
