"""Finds a log's last lines, by reading its segments from the newest back."""

from ..port import Any
from .logs import Moved, Snapshot, hole
from .scan import Scan, marks
from .sources import alone


class _Tail:
    """`_text` is the end of the log, with no more at its front than is needed."""

    def __init__(self, count: int, size: int, skips: bool) -> None:
        self._count = count
        self._size = size
        self._skips = skips
        self._scan = Scan()
        self._text = b""

    def read(self, path: str) -> Any:
        snapshot = alone(Snapshot, path)
        self._text = b""
        for number in range(snapshot.newest + 1, max(snapshot.oldest, 0) - 1, -1):
            if self._is_enough():
                break
            is_part = number <= snapshot.newest
            source = snapshot.part(number) if is_part else snapshot.journal
            if source and source.end:
                header = b"" if self._size else self._header(source)
                self._scan.moved = 0 if is_part else snapshot.moved
                self._file(source, is_part)
                if header and not self._is_enough() and header != self._shown(snapshot, number):
                    self._text = header + self._text
            elif is_part and not self._skips:
                raise hole(source, path, number)
        text = self._text
        if self._size:
            first = max(self._cut(text), 0)
            return [text[at : at + self._size] for at in range(first, len(text), self._size)]
        lines = [line + b"\n" for line in text.split(b"\n")]
        lines[-1] = lines[-1][:-1]
        return [line for line in lines if line][-self._count :]

    def _cut(self, text: bytes) -> int:
        """Return where the part of `text` that is needed begins, or -1 if it is too short."""
        if self._size:
            return max(len(text) - self._count * self._size, -1)
        at = len(text) - 1
        for _ in range(self._count):
            at = text.rfind(b"\n", 0, max(at, 0))
        return at

    def _is_enough(self) -> bool:
        return self._cut(self._text) >= 0

    def _shown(self, snapshot: Snapshot, number: int) -> bytes:
        """Return the last header that the log has before that part."""
        for earlier in range(number - 1, max(snapshot.oldest, 0) - 1, -1):
            source = snapshot.part(earlier)
            if header := source and self._header(source):
                return header
        return b""

    def _header(self, source: Any) -> bytes:
        if source.get(4, 2) in (b"\2\0", b"\2\1") or source.get(12, 2) == b"sH":
            for event in self._scan.events(source, 0, False):
                return event[0] if type(event) is tuple else b""
        return b""

    def _file(self, source: Any, segmented: bool) -> None:
        known = marks(source)
        start = source.end if segmented else 0
        while source.end and not self._is_enough():
            start = _last_before(source, known, start)
            text, sound, gap = self._stretch(source, start)
            if sound or not start:  # or else the mark may have been chance, inside a segment
                self._text = text + self._text
                source.end = start
                if gap and not self._skips and self._cut(self._text[gap[0] :]) < 0:
                    raise ValueError("%s: %s" % (source.name, gap[1]))

    def _stretch(self, source: Any, start: int) -> Any:
        """Return the end of the data from `start`, whether any was sound, and its last gap.

        The gap is its place in that data and its error.
        """
        text = passed = b""
        after = unchecked = 0  # bytes since the gap, and since the last checksum
        roomy = 512
        sound = False
        gap = None
        for event in self._scan.events(source, start, False):
            if event is True:
                passed, sound, after, unchecked = text, True, after + unchecked, 0
            elif event is False or isinstance(event, ValueError):
                text, unchecked = passed, 0
                if event:
                    gap, after = event, 0
            elif type(event) is not tuple:
                unchecked += len(event)
                text += event
                if len(text) > roomy:
                    text = text[max(self._cut(text), 0) :]
                    roomy = len(text) + 512
        return passed, sound, gap and (max(len(passed) - after, 0), gap)


def _last_before(source: Any, known: Any, end: int) -> int:
    """Return the offset of the last mark that begins before `end`, or else 0."""
    while end:
        start = max(end - 500, 0)
        piece = source.get(start, end - start + 3)
        found = max(piece.rfind(mark, 0, end - start + len(mark) - 1) for mark in known)
        if found >= 0:
            return start + found
        end = start
    return 0


def tail(path: str, count: int, size: int, skips: bool) -> Any:
    found = _Tail(count, size, skips)
    try:
        return found.read(path)
    except (Moved, OSError):  # the writer moved a batch or dropped a part, so now it must wait
        return alone(found.read, path)
