"""Compresses a journal's records into the log's parts, exactly once.

Each block is stored in one write with a mark, which says how far the records have moved. So a
batch may stop anywhere. The next one goes on from the last mark.
"""

from ..runtime.port import TYPE_CHECKING, const
from . import disk, seals
from .direct import Direct
from .marks import Place
from .pacing import DISK_WORK
from .parts import Parts
from .waiting import Waiting

if TYPE_CHECKING:
    from collections.abc import Callable

    from .options import Options

_COPIED = const(1024)  # bytes of damage at a time


class Batch:
    """After an exception it is of no more use."""

    def __init__(self, options: "Options", parts: Parts) -> None:
        self._options = options
        self._parts = parts
        self._journal = Waiting(options.path, parts.last_written())
        self._at = self._journal.first  # the next entry
        self._count = 0  # bytes of records before it
        self._plan = options.plan(self._journal.layout)
        self._store: Direct | None = None

    def move(self) -> None:
        """Move all that the journal holds, and delete it."""
        while self.step():
            pass

    def size(self) -> int:
        """Return the journal's, as it was last seen."""
        return self._journal.end

    def step(self) -> int:
        """Compress one entry, and return the work that was. At the end, finish and return 0."""
        start = self._at
        found = self._next_entry() or self._has_grown() and self._next_entry()
        if not found:
            self._finish()
            return 0
        has_stored = self._take(*found)
        return self._at - start + (DISK_WORK if has_stored else 0)

    def _next_entry(self) -> "tuple[bytes, int] | None":
        return self._journal.records_at(self._at, self._count) if self._at else None

    def _has_grown(self) -> bool:
        """The program goes on adding to the journal between two steps."""
        journal = self._journal
        size = disk.size_of(journal.name)
        if size < journal.end:
            raise disk.Changed(journal.name)
        before, journal.end = journal.end, size
        return size > before

    def _take(self, records: bytes, end: int) -> bool:
        """Compress an entry. Tell whether a block was stored, which takes time too.

        A block ends only once more records are known to follow, and only between two of them.
        """
        new = records[max(self._journal.moved - self._count, 0) :]
        store = self._store
        is_full = False
        if store and store.is_spool_full():
            rest = -self._count % (self._plan.unit or 1)
            is_full = rest < len(new)
            if is_full:
                self._put(new[:rest])
                self._store_block(b"")
                new = new[rest:]
        self._put(new)
        self._at, self._count = end, self._count + len(records)
        return is_full

    def _put(self, records: bytes) -> None:
        if records:
            store = self._ready()
            store.prepare(len(records))
            store.put(records, len(records))

    def _finish(self) -> None:
        journal = self._journal
        if self._store:
            self._store_block(b"")
        if not seals.is_torn(journal, self._at):
            # The rest is copied as it is. It reads as a gap, and is there for whoever can use it.
            for at in range(self._at + max(journal.moved - self._count, 0), journal.end, _COPIED):
                self._store_block(journal.get(at, _COPIED))
        disk.remove(journal.name)
        self._parts.reserve(0)

    def _store_block(self, damage: bytes) -> None:
        """Store what has been compressed, or else this damage."""
        store = self._ready()
        if damage:
            self._as_if_gone(store.store_damage, damage)
        else:
            self._as_if_gone(store.commit, True, True)

    def _ready(self) -> Direct:
        if not self._store:
            journal = self._journal
            position = journal.place.position + journal.moved
            place = Place(journal.place.run, position, journal.place.order)
            store = Direct(self._options, self._plan, self._parts, journal.header, place)
            may_rotate = not (self._plan.unit and journal.moved)  # that may be inside a record
            self._as_if_gone(store.choose_part, may_rotate)
            self._store = store
        return self._store

    def _as_if_gone(self, call: "Callable[..., None]", *arguments: object) -> None:
        """Make a call that may drop parts. The journal is about to go, so it costs few of them."""
        options, parts, size = self._options, self._parts, self._journal.end
        parts.reserve(min(max(size, options.batch), (options.max_bytes or 0) // 2))
        try:
            parts.count_as_free(size)
            call(*arguments)
        finally:
            parts.count_as_free(0)
