"""The end of a journal, where records are added. This is all of a log that a short wake needs."""

from ..runtime.port import const
from . import disk, entries
from .names import journal_name

_NOT_SAID = const(-1)


class JournalEnd:
    """A journal as it is on the disk.

    size        Of the file, or -1 if there is none.
    place       Of its first record, as it is stored.
    count       Its bytes of records, or -1 if it does not say: it is of version 2, or damaged.
    """

    floor = 0

    def __init__(self, path: str) -> None:
        self.name = journal_name(path)
        self.size, self.head, tail = disk.ends(self.name)
        self._is_old = self.head.startswith(entries.OLD_JOURNAL_START)
        self._last_kind = tail[-1] if tail else 0
        at = entries.FIRST_ENTRY
        at += 3 if self.head[at : at + 1] == entries.LONG else 1
        self.place = self.head[at : at + entries.PLACE_SIZE]
        self._run = int.from_bytes(self.place[:4], "little")
        self.count = self._count_at(self.size, tail)

    def takes_more(self, layout: bytes, header: bytes) -> bool:
        """Tell whether it ends whole, and was begun for records of this layout and header."""
        if self._is_old:
            ends_whole = self._last_kind == entries.RECORDS or self._is_empty()
            start = entries.entry(entries.HEADING, entries.FIRST_ENTRY, header) if header else b""
        else:
            ends_whole = self.count != _NOT_SAID
            start = first_entries(self.place, layout, header)
        return ends_whole and self.get(entries.FIRST_ENTRY, len(start)) == start

    def get(self, at: int, count: int) -> bytes:
        is_at_hand = at + count <= len(self.head) or self.size <= len(self.head)
        return self.head[at : at + count] if is_at_hand else disk.read(self.name, at, count)

    def tag(self) -> bytes:
        return self.head[entries.FIRST_ENTRY - 2 : entries.FIRST_ENTRY]

    def addition(self, records: "bytes | bytearray") -> disk.Write:
        """Return the Write that would add records. A journal keeps its version until its batch."""
        kind = entries.RECORDS if self._is_old else entries.STAMPED
        if not self._is_old:
            records += entries.stamp(self._run, self.count + len(records))
        return disk.Write(self.name, self.size, entries.entry(kind, self.size, records))

    def note_stored(self, write: disk.Write) -> None:
        self.size, self.count = write.end, self._count_at(write.end, write.data)

    def _is_empty(self) -> bool:
        """Tell whether it ends with its place or its header, which are its first two entries."""
        end = entries.FIRST_ENTRY
        if self._last_kind in (entries.PLACE, entries.HEADING):
            for _ in range(2):
                body = entries.extent(self, end)
                if body and entries.kind_after(self, body[1]) in (entries.PLACE, entries.HEADING):
                    end = body[1] + entries.TRAILER
        return end == self.size

    def _count_at(self, size: int, tail: "bytes | bytearray") -> int:
        if not self.head.startswith(entries.JOURNAL_START):
            return _NOT_SAID
        if tail[-1] != entries.STAMPED:
            return 0 if size > entries.FIRST_ENTRY and self._is_empty() else _NOT_SAID
        stamp = tail[-entries.TRAILER - entries.STAMP : -entries.TRAILER]
        count = (int.from_bytes(stamp, "little") - self._run) & entries.STAMPS
        return count if count < size else _NOT_SAID


def first_entries(place: bytes, layout: bytes, header: bytes) -> bytes:
    """Return the entries that a journal begins with."""
    start = entries.entry(entries.PLACE, entries.FIRST_ENTRY, place + layout)
    if header:
        start += entries.entry(entries.HEADING, entries.FIRST_ENTRY + len(start), header)
    return start


def is_free_for_journal(name: str) -> bool:
    """Tell whether a file is missing or is a journal, even one whose beginning is damaged."""
    _, head, tail = disk.ends(name)
    head = head[: len(entries.JOURNAL_START)]
    is_blank = head in (bytes(6), b"\xff" * 6)
    if entries.JOURNAL_START.startswith(head) or head == entries.OLD_JOURNAL_START or is_blank:
        return True
    return entries.STAMPED <= tail[-1] <= entries.RECORDS
