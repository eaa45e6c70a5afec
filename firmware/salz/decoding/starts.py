"""Opens a log to read it from a bookmark, from its last lines, or from an offset."""

from ..runtime.port import crc32
from ..storage.bookmarks import Bookmark, Start, beginning, parsed, start_after
from ..storage.disk import Changed
from ..storage.file import File
from ..storage.heading import header_in
from ..storage.landmarks import marks_back
from ..storage.marks import mark_in, size_of_mark
from ..storage.snapshot import Snapshot, snapshot_of
from ..storage.spans import JOURNAL, spans_of
from ..storage.turn import turn
from .events import PASSED
from .latest import last_header, last_start
from .log_reader import LogReader
from .logs import Walk
from .scan import Scan, magics


def reader_after(path: str, after: "str | None", text: bool, skips: bool) -> LogReader:
    bookmark = None if after is None else parsed(after)

    def walk() -> Walk:
        snapshot = snapshot_of(path)
        start = start_after(snapshot, bookmark) if bookmark else beginning(snapshot)
        return Walk(snapshot, start, bool(bookmark))

    return LogReader(turn.run(walk), text, skips)


def reader_of_last(path: str, count: int, text: bool, skips: bool) -> LogReader:
    try:
        walk, lines = _Lines(count).walk(path)
    except Changed:  # the writer moved a batch or dropped a part, so this time it must wait
        walk, lines = turn.run(_Lines(count).walk, path)
    reader = LogReader(walk, text, skips)
    reader.pass_over(max(lines - count, 0), True)
    return reader


def reader_before(log: Snapshot, offset: int, text: bool, skips: bool) -> "tuple[LogReader, int]":
    """Return a reader that begins at or before an offset, and the bytes from there to it."""
    start, rest = _start_before(log, offset) if offset else (beginning(log), 0)
    return LogReader(Walk(log, start, offset > 0), text, skips), rest


def _at(number: int, offset: int, header: bytes) -> Start:
    """Return the start of a segment, for a reader that has seen this header."""
    return Start(number, offset, Bookmark((0,), 0, crc32(header)))


def _start_before(snapshot: Snapshot, offset: int) -> "tuple[Start, int]":
    """Return the last start before an offset in the log, and the bytes from there to it."""
    shown = b""
    for span in spans_of(snapshot):
        records = offset - len(span.header)
        if records < span.size:
            for at, mark in marks_back(span.file, span.start) if span.is_marked else ():
                if mark.size <= records:
                    return _at(span.number, at, span.header or shown), records - mark.size
            return _at(span.number, span.start, shown), offset
        offset = records - span.size
        shown = span.header or shown
    return _at(JOURNAL, 0, shown), snapshot.journal.end  # which is more than it holds


class _Lines:
    """Counts a log's lines from its end back, a segment at a time, until it has enough."""

    def __init__(self, wanted: int) -> None:
        self._wanted = wanted
        self._scan = Scan(False)
        self._count = 0  # of which the first may be only a line's end

    def walk(self, path: str) -> "tuple[Walk, int]":
        """Return a walk that has the lines, and how many it has."""
        snapshot = turn.run(snapshot_of, path)
        return Walk(snapshot, self._start_in(snapshot), False), self._count

    def _start_in(self, snapshot: Snapshot) -> Start:
        journal, earlier = snapshot.journal, list(snapshot.parts)
        if journal.end:
            self._add_data(journal, 0, journal.moved)
            if self._is_enough():
                return _at(JOURNAL, 0, journal.header)
            self._add_header(journal.header, last_header(earlier))
        while earlier:
            number, part = earlier.pop()
            if isinstance(part, File):
                at, header = self._go_back_in(part), header_in(part)[0]
                if self._is_enough():
                    return _at(number, at, header or last_header(earlier))
                self._add_header(header, last_header(earlier))
        return beginning(snapshot)

    def _is_enough(self) -> bool:
        return self._count > self._wanted

    def _go_back_in(self, part: File) -> int:
        """Return the offset that was reached. A mark just before it makes bookmarks lasting."""
        known = magics(part)
        at = part.end
        while part.end and not self._is_enough():
            at = last_start(part, known, at)
            if self._add_data(part, at, 0) or not at:  # or else the magic may be chance
                part = File(part.name, at)
        before = at - size_of_mark(False)
        return before if before >= 0 and mark_in(part.get(before, at - before), before) else at

    def _add_data(self, file: File, at: int, moved: int) -> bool:
        """Count what is sound from `at` to the file's end. Tell whether any is."""
        is_sound = False
        newlines = unchecked = 0
        last = last_unchecked = b""  # byte
        for event in self._scan.events(file, at, moved):
            if isinstance(event, (bytes, memoryview)):
                unchecked += bytes(event).count(b"\n")
                last_unchecked = bytes(event[-1:])
                continue
            if event is PASSED:
                is_sound, newlines, last = True, newlines + unchecked, last_unchecked or last
            unchecked, last_unchecked = 0, b""
        self._add(newlines, last)
        return is_sound

    def _add_header(self, header: bytes, earlier: bytes) -> None:
        if header != earlier:
            self._add(header.count(b"\n"), header[-1:])

    def _add(self, newlines: int, last: bytes) -> None:
        """The log's last line counts even if it has no end."""
        self._count += newlines + (not self._count and last not in (b"", b"\n"))
