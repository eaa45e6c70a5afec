"""Makes a readable stream of a Scan's events."""

from builtins import ValueError, bytes, isinstance, len, min, next  # found sooner on a board

from .. import IOBase
from ..port import Any


class Reader(IOBase):
    """At a gap, the data before it is given first. One call then raises, and the next goes on."""

    def __init__(self, events: Any, text: bool, skips: bool) -> None:
        self._events = events
        self._text = text
        self._skips = skips
        self._piece = b""
        self._at = self._end = 0  # what is left of it
        self._unchecked = False  # data was given since the last checksum
        self._gap: Any = None
        self._failure: Any = None  # what ended the events early
        self.gaps = 0  # passed so far

    def read(self, count: "int | None" = -1) -> Any:
        if count is None or count < 0:
            data = self._all()
        elif (end := self._at + count) < self._end and not self._text:
            data = self._piece[self._at : end]
            self._at = end
        else:
            data = self._gather(count, False)
            while self._text and data and (more := self._lacking(data, count)):
                data += more
        return data.decode() if self._text else data

    def readline(self, count: int = -1) -> Any:
        if count < 0 and (end := self._piece.find(b"\n", self._at) + 1):
            data = self._piece[self._at : end]
            self._at = end
        else:
            data = self._gather(count, True)
        while self._text and count > 0 and data[-1:] not in b"\n":
            if not (more := self._lacking(data, count, True)):
                break
            data += more
        return data.decode() if self._text else data

    def readlines(self) -> Any:
        return list(self)

    def readinto(self, buffer: Any, count: int = -1) -> int:
        count = len(buffer) if count < 0 else min(count, len(buffer))
        done = 0
        while done < count and (self._at < self._end or self._fill()):
            at = self._at
            self._at = end = at + count - done if at + count - done < self._end else self._end
            buffer[done : done + end - at] = self._piece[at:end]
            done += end - at
        if count and not done and self._gap:
            self._raise_gap()
        return done

    def __iter__(self) -> Any:
        return self

    def __next__(self) -> Any:
        line = self.readline()
        if not line:
            raise StopIteration
        return line

    def close(self) -> None:
        """Free the buffers. An underlying stream stays open."""
        self._events, self._piece, self._end, self._gap = None, b"", 0, None
        self._failure = ValueError("the file is closed")

    def ioctl(self, request: int, argument: int) -> int:
        """Serve close (4) for callers in C."""
        if request != 4:
            return -22  # EINVAL
        self.close()
        return 0

    def __enter__(self) -> Any:
        return self

    def __exit__(self, *error: Any) -> None:
        self.close()

    def _all(self) -> bytes:
        """A gap must not look like the end. So this raises, and keeps the data for later."""
        data = self._gather(-1, False)
        if self._gap:
            self._piece, self._at, self._end = data, 0, len(data)
            self._raise_gap()
        return data

    def _lacking(self, data: bytes, count: int, line: bool = False) -> bytes:
        """Return more of the bytes that `data` needs to be `count` whole characters."""
        if not self._fill():
            return b""
        missing = count - sum(byte & 0xC0 != 0x80 for byte in data)
        return self._gather(missing or int(self._piece[self._at] & 0xC0 == 0x80), line)

    def _gather(self, count: int, line: bool) -> bytes:
        """Return up to `count` bytes, or all if that is negative; with `line`, only one line."""
        pieces = []
        while count and self._fill():
            piece, at = self._piece, self._at
            end = at + count if 0 <= count < self._end - at else self._end
            newline = piece.find(b"\n", at, end) if line else -1
            self._at = newline + 1 or end
            pieces.append(piece[at : self._at])
            count = 0 if newline >= 0 else count - (end - at)
        if count and not pieces and self._gap:
            self._raise_gap()
        return b"".join(pieces)

    def _raise_gap(self) -> None:
        gap, self._gap = self._gap, None
        raise gap

    def _fill(self) -> bool:
        """Tell whether there is data before the end or the next gap."""
        while self._at >= self._end:
            if self._failure:
                raise self._failure
            if self._gap:
                return False
            try:
                event = next(self._events)
            except StopIteration:
                return False
            except BaseException as error:
                # The events have ended, which must not look like the end of the data.
                interrupted = not isinstance(error, Exception)
                self._failure = ValueError("reading was interrupted") if interrupted else error
                raise
            if event is False and self._unchecked:
                event = ValueError("the last data was never flushed, and has no checksum")
            self._unchecked = False
            if isinstance(event, ValueError):
                self.gaps += 1
                self._gap = None if self._skips else event
            elif event and event is not True:
                self._piece = bytes(event)
                self._at, self._end, self._unchecked = 0, len(event), True
        return True
