"""Finds a log's last lines, by reading its segments from the newest back."""

from ..runtime.port import TYPE_CHECKING, const
from ..storage.disk import Changed
from ..storage.file import File
from ..storage.heading import header_in
from ..storage.snapshot import snapshot_of
from ..storage.turn import turn
from .events import PASSED, Verdict
from .scan import Scan, magics

if TYPE_CHECKING:
    from ..storage.snapshot import Part

_SLACK = const(512)  # bytes of text that gather before its front is cut off
_STEP_BACK = const(500)


def tail(path: str, count: int, size: int, skips: bool) -> "list[bytes]":
    """Return the last `count` lines, or records of `size` bytes."""
    try:
        return _Tail(count, size, skips).read(path)
    except Changed:  # the writer moved a batch or dropped a part, so this time it must wait
        return turn.run(_Tail(count, size, skips).read, path)


class _Stretch:
    """The end of the data from a segment's magic to the end of a file."""

    def __init__(self) -> None:
        self.text = b""  # that has passed
        self.is_sound = False  # any of it
        self.gap: ValueError | None = None  # the last
        self.since_gap = 0  # bytes that have passed


class _Tail:
    def __init__(self, count: int, size: int, skips: bool) -> None:
        self._count = count
        self._size = size
        self._skips = skips
        self._scan = Scan(False)
        self._text = b""  # the end of the log, with little more at its front than is needed

    def read(self, path: str) -> "list[bytes]":
        snapshot = turn.run(snapshot_of, path)
        parts = snapshot.parts
        journal = snapshot.journal
        if journal.end:
            self._prepend(journal, self._stretch(journal, 0, journal.moved))
            self._prepend_header(journal.header, parts)
        while parts and not self._is_enough():
            _, part = parts.pop()
            if isinstance(part, File):
                self._read_back(part)
                self._prepend_header(header_in(part)[0], parts)
            elif not self._skips:
                raise part
        return self._records() if self._size else self._lines()

    def _records(self) -> "list[bytes]":
        text, size = self._text, self._size
        return [text[at : at + size] for at in range(max(self._cut(text), 0), len(text), size)]

    def _lines(self) -> "list[bytes]":
        *whole, rest = self._text.split(b"\n")
        lines = [line + b"\n" for line in whole] + ([rest] if rest else [])
        return lines[-self._count :]

    def _cut(self, text: bytes) -> int:
        """Return where the part of `text` that is needed begins, or -1 if it is too short."""
        if self._size:
            return max(len(text) - self._count * self._size, -1)
        at = len(text) - 1
        for _ in range(self._count):
            at = text.rfind(b"\n", 0, max(at, 0))
            if at < 0:
                break
        return at

    def _is_enough(self) -> bool:
        return self._cut(self._text) >= 0

    def _read_back(self, part: File) -> None:
        known = magics(part)
        start = part.end
        while part.end and not self._is_enough():
            start = last_start(part, known, start)
            stretch = self._stretch(part, start, 0)
            if stretch.is_sound or not start:  # or else the magic may be chance, inside a segment
                self._prepend(part, stretch)
                part = File(part.name, start)

    def _stretch(self, file: File, start: int, moved: int) -> _Stretch:
        stretch = _Stretch()
        text = b""
        unchecked = 0  # bytes of it
        most = _SLACK
        for event in self._scan.events(file, start, moved):
            if event is PASSED:
                stretch.text, stretch.is_sound = text, True
                stretch.since_gap += unchecked
                unchecked = 0
            elif isinstance(event, (Verdict, ValueError)):
                text, unchecked = stretch.text, 0
                if isinstance(event, ValueError):
                    stretch.gap, stretch.since_gap = event, 0
            elif isinstance(event, (bytes, memoryview)):
                unchecked += len(event)
                text += event
                if len(text) > most:
                    text = text[max(self._cut(text), 0) :]
                    most = len(text) + _SLACK
        return stretch

    def _prepend(self, file: File, stretch: _Stretch) -> None:
        """Raise if the stretch has a gap, and what follows that is not enough."""
        self._text = stretch.text + self._text
        after_gap = max(len(stretch.text) - stretch.since_gap, 0)
        if stretch.gap and not self._skips and self._cut(self._text[after_gap:]) < 0:
            raise ValueError("%s: %s" % (file.name, stretch.gap))

    def _prepend_header(self, header: bytes, earlier: "list[Part]") -> None:
        """A file's header is a line of the log, unless it is the same as the last before it."""
        if header and not self._size and not self._is_enough() and header != last_header(earlier):
            self._text = header + self._text


def last_header(parts: "list[Part]") -> bytes:
    for _, part in reversed(parts):
        if isinstance(part, File) and (header := header_in(part)[0]):
            return header
    return b""


def last_start(file: File, known: "tuple[bytes, ...]", end: int) -> int:
    """Return the offset of the last magic that begins before `end`, or else 0."""
    while end:
        start = max(end - _STEP_BACK, 0)
        piece = file.get(start, end - start + 3)
        found = max(piece.rfind(magic, 0, end - start + len(magic) - 1) for magic in known)
        if found >= 0:
            return start + found
        end = start
    return 0
