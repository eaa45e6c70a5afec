"""Reads what waits in a journal: where its records stand, and how many are in the parts already."""

from . import disk, entries, seals
from .appending import JournalEnd
from .file import File
from .landmarks import last_mark
from .marks import Place, place_in, run_from


class Waiting(File):
    """A journal. Make it inside the turn.

    place       Of its first record.
    first       The offset of that record's entry. It is 0 if the file does not begin as a journal.
    moved       The bytes of its records that a batch has stored.
    is_watched  Each fetch checks that it is still the same, as a reader may take long.
    """

    def __init__(self, path: str, newest_part: "File | None") -> None:
        end = JournalEnd(path)
        super().__init__(end.name, max(end.size, 0))
        self.exists = end.size >= 0
        self.is_watched = False
        self._count = end.count
        head = self._head = end.head
        self.place = Place(run_from(head), 0, 0)  # unless it tells its own
        self.layout = self.header = b""
        self.first = 0
        if head.startswith(entries.JOURNAL_START) or head.startswith(entries.OLD_JOURNAL_START):
            self._fetch(0, 1)  # now, while the stack is shallow
            self._read_first_entries()
        mark = last_mark(newest_part) if newest_part and self.end else None
        if mark and mark.place.run == self.place.run:
            self.moved = max(mark.place.position - self.place.position, 0)
        elif head.startswith(entries.OLD_JOURNAL_START):
            self.moved = self._count_before(seals.moved(self, path))
        else:
            self.moved = 0

    def records_at(self, at: int, count: int) -> "tuple[bytes, int] | None":
        """Return the records and the end of a sound entry, which follows `count` bytes of them."""
        found = entries.read(self, at) if at else None
        if not found:
            return None
        kind, body, end = found
        if kind != entries.STAMPED:
            return body if kind == entries.RECORDS else b"", end
        records = body[: -entries.STAMP]
        stamp = entries.stamp(self.place.run, count + len(records))
        return (records, end) if body.endswith(stamp) else None

    def added_at(self, at: int, count: int) -> "tuple[bytes, int] | None":
        """Take in what has been added to the file since, and try `records_at` again."""
        self.end = self.size_now()
        return self.records_at(at, count)

    def ends_in_a_torn_seal(self, at: int) -> bool:
        return seals.is_torn(self, at)

    def check(self) -> None:
        if self.is_watched:
            self.size_now()

    def size_now(self) -> int:
        """Raises disk.Changed if another journal has taken its name."""
        size, head, _ = disk.ends(self.name)
        if size < self.end or not head.startswith(self._head):
            raise disk.Changed(self.name)
        return size

    def count(self) -> int:
        """Return the bytes of its records."""
        if self._count < 0:
            self._count = self._count_before(self.end)
        return self._count

    def _count_before(self, stop: int) -> int:
        """Count by the entries' sizes alone, which is much quicker than checking them."""
        at, count = self.first, 0
        while at and (body := entries.extent(self, at)) and body[1] + entries.TRAILER <= stop:
            kind = entries.kind_after(self, body[1])
            if kind in (entries.RECORDS, entries.STAMPED):
                count += body[1] - body[0] - (entries.STAMP if kind == entries.STAMPED else 0)
            at = body[1] + entries.TRAILER if kind else 0
        return count

    def _read_first_entries(self) -> None:
        self.first = entries.FIRST_ENTRY
        found = entries.read(self, self.first)
        has_place = False
        if found and found[0] == entries.PLACE:
            _, body, self.first = found
            self.place, self.layout, has_place = place_in(body), body[entries.PLACE_SIZE :], True
            found = entries.read(self, self.first)
        if found and found[0] == entries.HEADING:
            _, self.header, self.first = found
            found = None if has_place else entries.read(self, self.first)
        if found and not has_place:  # a journal of version 2 is known by its first entry
            self.place.run = run_from(found[1])
