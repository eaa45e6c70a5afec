"""Reads a whole log as it was at one moment, while it may go on being written."""

from builtins import ValueError, bool, isinstance, len, tuple, type  # found sooner

from .. import load
from ..port import Any, const
from ..storage.names import JOURNAL, files, part_name, size_of
from .scan import Scan
from .sources import File, alone

_ENOENT = const(2)
_RECORDS = const(253)
_LONG = const(240)


class Moved(Exception):
    """The journal's records have gone to the parts, or some of them have."""


class Snapshot:
    """A log's files at one moment. Make it with `alone`. `newest` is the last part with data."""

    def __init__(self, path: str) -> None:
        self.path = path
        self.oldest = self.newest = last = JOURNAL
        self.size = self.moved = self.waiting = journal = 0
        exists = False
        for number, size in files(path):
            exists = True
            if number == JOURNAL:
                journal = size
                continue
            last = max(last, number)
            if number < self.oldest or self.oldest == JOURNAL:
                self.oldest = number
            if size and number > self.newest:
                self.newest, self.size = number, size
        if not exists:
            raise OSError(_ENOENT, "there is no log " + path)
        if last > max(self.newest + 1, self.oldest):  # only the very last may be empty
            self.newest, self.size = last - 1, 0
        self.journal = File(part_name(path, JOURNAL), journal, self._check)
        if journal:
            with open(self.journal.name, "rb") as file:
                self.moved = load("storage.entries").moved(file, path)
                self._count(file, journal)

    def part(self, number: int) -> Any:
        """Return a part as a source, or None if it is missing."""
        name = part_name(self.path, number)
        size = alone(size_of, name)
        return None if size < 0 else File(name, self.size if number == self.newest else size)

    def _count(self, file: Any, end: int) -> None:
        """Set `waiting`: the bytes of records that only the journal has."""
        at = 8
        file.seek(at - 1)
        head = file.read(4)  # the kind that ends one entry, and the size that begins the next
        while len(head) > 1 and at < end:
            size = head[1] if head[1] != _LONG else int.from_bytes(head[2:], "little")
            at += size + (8 if head[1] == _LONG else 6)
            file.seek(min(at, end + 1) - 1)
            head = file.read(4)
            if head and head[0] == _RECORDS and at > self.moved:
                self.waiting += size

    def _check(self) -> None:
        if self.newest == JOURNAL:
            moved = any(size for number, size in files(self.path) if number != JOURNAL)
        else:
            moved = max(size_of(part_name(self.path, self.newest)), 0) != self.size
            moved = moved or size_of(part_name(self.path, self.newest + 1)) > 0
        if moved:
            raise Moved


def hole(source: Any, path: str, number: int) -> ValueError:
    return ValueError("%s is %s" % (part_name(path, number), "empty" if source else "missing"))


class _Walk:
    """Counts the bytes of records, and ends where the log did at first.

    If a batch moves while the journal is read, the walk goes back to the last segment that it
    saw, and leaves out what it has given.
    """

    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot
        self._scan = Scan()
        self._mark = max(snapshot.oldest, 0), 0, 0  # a part, an offset, and `_position` there
        self._position = self._given = 0
        self._total = -1  # until the journal is reached

    def events(self) -> Any:
        while True:
            snapshot = self._snapshot
            yield from self._parts(snapshot)
            if self._total < 0:
                self._total = self._position + snapshot.waiting
            elif self._given >= self._total:
                return
            try:
                self._scan.moved = snapshot.moved
                yield from self._file(snapshot.journal, JOURNAL, 0)
                return
            except Moved:
                self._snapshot = alone(Snapshot, snapshot.path)

    def _parts(self, snapshot: Snapshot) -> Any:
        self._scan.moved = 0
        number, at, self._position = self._mark
        lost = False
        while number <= snapshot.newest and not 0 <= self._total <= self._given:
            source = snapshot.part(number)
            try:
                if source and source.end:
                    lost = False
                    yield from self._file(source, number, at)
            except OSError as error:
                if error.errno != _ENOENT:
                    raise
                source = None
            if not (source and source.end or lost):
                # Rotation drops the oldest, which is a gap only if it has overtaken the walk.
                lost = True
                dropped = not source and alone(Snapshot, snapshot.path).oldest > number
                if not dropped:
                    yield hole(source, snapshot.path, number)
                elif self._given or self._total >= 0:
                    yield ValueError("rotation dropped a part of the log before it was read")
                    self._total = min(self._total, 0)
            number, at = number + 1, 0

    def _file(self, source: Any, number: int, at: int) -> Any:
        scan = self._scan
        for event in scan.events(source, at, True):
            if number != JOURNAL and (number, scan.start) != self._mark[:2]:
                self._mark = number, scan.start, self._position
            if type(event) is bool:
                continue
            if isinstance(event, ValueError):
                event = ValueError("%s: %s" % (source.name, event))
            if isinstance(event, (tuple, ValueError)):
                if self._position >= self._given:
                    yield event
                continue
            start = self._position
            self._position += len(event)
            ends = number != JOURNAL and 0 <= self._total <= self._position
            end = self._total if ends else self._position
            if end > self._given:
                yield event[self._given - start : end - start]
                self._given = end
            if ends:
                return


def events(path: str) -> Any:
    """Return the events of a Scan for the whole log, with only data that has passed."""
    return _Walk(alone(Snapshot, path)).events()
