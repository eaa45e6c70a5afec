"""Reads a log as it was at one moment, while it may go on being written.

If a batch moves the journal's records before they are read, the walk finds them again in the parts
by their bookmark, and ends where the journal did.
"""

from builtins import isinstance, len  # a board finds a module's own names sooner

from ..runtime.port import TYPE_CHECKING, crc32
from ..storage.bookmarks import Bookmark, Start, proof_of, start_after
from ..storage.disk import Changed
from ..storage.file import File
from ..storage.heading import header_in
from ..storage.marks import Place
from ..storage.snapshot import Snapshot
from ..storage.turn import turn
from .events import Heading, Verdict
from .scan import Scan

if TYPE_CHECKING:
    from ..runtime.kinds import Events

_OVERTAKEN = "records were dropped by rotation, or deleted, before they were read"


class Walk:
    def __init__(self, snapshot: Snapshot, start: Start, resumes: bool) -> None:
        """Make it inside the turn. If it `resumes` earlier reading, any loss is a gap."""
        self._snapshot = snapshot
        self._start = start
        self._scan = Scan(True)
        self._had = start.had  # the place after the last event
        self._before_header: Bookmark | None = None  # if that event was a header
        self._header_size = 0
        self._has_begun = resumes
        place = snapshot.journal.place
        self._end = Bookmark((place.run,), place.position + snapshot.journal.count(), 0)
        self._is_in_the_batch = False  # it reads the journal's records, from the parts

    def bookmark(self, unread: int) -> str:
        """Return the place that lies so many bytes before the end of the last event."""
        had, before = self._had, self._before_header
        if before and unread:
            place = Bookmark(before.origin, before.count, before.shown, before.proof)
            place.begun = self._header_size - unread
        else:
            place = Bookmark(had.origin, had.count - unread, had.shown, had.proof)
            place.begun = had.begun
        return place.text()

    def events(self) -> "Events":
        """Yield only gaps, data that has passed its checksum, and each header that is new."""
        snapshot, start = self._snapshot, self._start
        if start.is_after_a_gap:
            yield ValueError(_OVERTAKEN)
        journal = snapshot.journal
        next_record = journal.place.position + journal.moved
        yield from self._parts(snapshot, start)
        try:
            if journal.end:
                yield from self._journal(snapshot)
            return
        except Changed:
            self._is_in_the_batch = True
        had = self._had
        if had.origin == self._end.origin:
            next_record = max(next_record, had.count)
        if next_record < self._end.count:
            snapshot = turn.run(Snapshot, snapshot.path)
            start = start_after(snapshot, Bookmark(self._end.origin, next_record, had.shown))
            if start.had.origin != self._end.origin or start.is_after_a_gap:
                yield ValueError(_OVERTAKEN)
            if start.had.origin == self._end.origin:
                self._had = start.had
                yield from self._parts(snapshot, start)

    def _journal(self, snapshot: Snapshot) -> "Events":
        journal, had = snapshot.journal, self._had
        place = journal.place
        passed = max(journal.moved, had.count - place.position if had.origin == (place.run,) else 0)
        events = self._scan.events(journal, 0, passed)
        yield from self._new(journal, None, events, Place(place.run, place.position + passed, 0))

    def _parts(self, snapshot: Snapshot, start: Start) -> "Events":
        overtaken = False
        for number, part in snapshot.parts:
            if number < start.number or self._is_done():
                continue
            if isinstance(part, ValueError):
                yield part
                continue
            try:
                at = start.offset if number == start.number else 0
                if at:
                    yield from self._header(header_in(part)[0])
                yield from self._new(part, number, self._scan.events(part, at), None)
                overtaken = False
            except Changed:
                if turn.run(Snapshot, snapshot.path).oldest <= number:
                    yield ValueError("%s is missing" % part.name)
                elif self._has_begun and not overtaken:
                    yield ValueError(_OVERTAKEN)
                overtaken = True

    def _is_done(self) -> bool:
        had, end = self._had, self._end
        return self._is_in_the_batch and had.origin == end.origin and had.count >= end.count

    def _header(self, text: bytes) -> "Events":
        had = self._had
        if text and crc32(text) != had.shown:
            self._had = Bookmark(had.origin, had.count, crc32(text), had.proof)
            self._before_header, self._header_size = had, len(text)
            yield text[had.begun :]

    def _new(
        self, file: File, number: "int | None", events: "Events", place: "Place | None"
    ) -> "Events":
        """Yield what was not had yet, of a part or of the journal, which has no number.

        `place` is that of the next record, for as long as marks tell it.
        """
        origin: tuple[int, ...] = (place.run,) if place else ()
        count = place.position if place else 0
        proof: tuple[int, ...] = ()
        for event in events:
            if isinstance(event, (bytes, memoryview)):
                if number is not None and not place and origin != (number, self._scan.start):
                    origin, count, proof = (number, self._scan.start), 0, proof or proof_of(file)
                count += len(event)
                if new := self._unseen(event, Bookmark(origin, count, 0, () if place else proof)):
                    yield new
                if self._is_done():
                    return
            elif isinstance(event, Place):
                place, origin, count = event, (event.run,), event.position
            elif isinstance(event, Heading):
                yield from self._header(event.text)
            elif not isinstance(event, Verdict):
                place = place if number is None else None
                yield ValueError("%s: %s" % (file.name, event))

    def _unseen(self, data: "bytes | memoryview", after: Bookmark) -> "bytes | memoryview":
        """Return what is new of data that ends at a place, and count it as had."""
        had = self._had
        start = after.count - len(data)
        if self._is_in_the_batch:
            if after.origin != self._end.origin:
                return b""
            after.count = min(after.count, self._end.count)
        first = max(had.count, start) if after.origin == had.origin else start
        if first >= after.count:
            return b""
        after.shown = had.shown
        self._had, self._before_header, self._has_begun = after, None, True
        return data[first - start : after.count - start]
