"""Reads a whole log as it was at one moment, while it may go on being written.

If a batch moves the journal's records while they are being read, the walk goes back to the last
segment that it saw. It reads on through the parts, leaves out what it has given already, and ends
where the log did at first. For that it counts the bytes of records.
"""

from builtins import isinstance, len  # a board finds a module's own names sooner

from ..runtime.port import TYPE_CHECKING
from ..storage.disk import Changed
from ..storage.file import File
from ..storage.turn import turn
from .events import Heading, Verdict
from .scan import Scan
from .snapshot import Snapshot

if TYPE_CHECKING:
    from ..runtime.kinds import Events

_OVERTAKEN = "rotation dropped a part of the log before it was read"


class Walk:
    """Make it inside the turn."""

    def __init__(self, path: str) -> None:
        self._path = path
        self._first = Snapshot(path)
        self._waiting = self._first.waiting()
        self._scan = Scan(True)
        self._position = 0  # of the next byte of records
        self._given = 0  # the furthest that has been
        self._end: int | None = None  # known only once the walk has gone back
        self._mark = self._first.oldest, 0, 0  # a segment's part, its offset, and its position

    def events(self) -> "Events":
        """Yield only data that has passed its checksum, headers and gaps."""
        snapshot = self._first
        yield from self._parts(snapshot)
        end = self._position + self._waiting
        while not self._is_done():
            try:
                yield from self._file(snapshot.journal, None, 0, snapshot.moved)
                return
            except Changed:
                self._end = end
            snapshot = self._snapshot()
            if snapshot.oldest > self._mark[0] and not self._is_done():
                yield ValueError(_OVERTAKEN)
                return
            yield from self._parts(snapshot)

    def _snapshot(self) -> Snapshot:
        return turn.run(Snapshot, self._path)

    def _is_done(self) -> bool:
        return self._end is not None and self._given >= self._end

    def _parts(self, snapshot: Snapshot) -> "Events":
        """Read them from the mark on."""
        first, offset, self._position = self._mark
        overtaken = False
        for number, part in snapshot.parts:
            if number < first or self._is_done():
                continue
            if isinstance(part, ValueError):
                yield part
                continue
            try:
                yield from self._file(part, number, offset if number == first else 0, 0)
                overtaken = False
            except Changed:
                if self._snapshot().oldest <= number:
                    yield ValueError("%s is missing" % part.name)
                elif not overtaken and (self._given or self._end is not None):
                    yield ValueError(_OVERTAKEN)
                overtaken = True
                if self._end is not None:
                    self._end = 0  # the count is lost

    def _file(self, file: File, number: "int | None", at: int, moved: int) -> "Events":
        """Read a part, or the journal, which has no number."""
        for event in self._scan.events(file, at, moved):
            if number is not None and (number, self._scan.start) != self._mark[:2]:
                self._mark = number, self._scan.start, self._position
            if isinstance(event, Verdict):
                continue
            if isinstance(event, ValueError):
                event = ValueError("%s: %s" % (file.name, event))
            if isinstance(event, (Heading, ValueError)):
                if self._position >= self._given:
                    yield event
                continue
            start = self._position
            self._position += len(event)
            end = self._position if self._end is None else min(self._position, self._end)
            if end > self._given:
                yield event[self._given - start : end - start]
                self._given = end
            if self._is_done():
                return
