"""Compresses a journal's records into the log's parts, exactly once: seals.py tells how."""

from ..runtime.port import const
from . import disk, entries, seals
from .direct import Direct
from .file import File
from .names import journal_name
from .options import Options
from .parts import Parts

_COPIED = const(1024)  # bytes of damage at a time


class Batch:
    def __init__(self, options: Options, parts: Parts) -> None:
        self._options = options
        self._parts = parts
        name = journal_name(options.path)
        self._journal = File(name, disk.size_of(name))  # as it was before this batch's seals
        self._size = 0
        self._grow_to(self._journal.end)
        self._moved = seals.moved(self._journal, options.path)
        self._header = b""
        self._store: Direct | None = None

    def move(self) -> None:
        """Move all that the journal holds, and delete it.

        A block is stored once more records are known to follow, so that the last can close.
        """
        journal = self._journal
        at = entries.FIRST_ENTRY if journal.get(0, 6) == entries.JOURNAL_START else 0
        try:
            self._parts.count_as_free(journal.end)
            while at and (found := entries.read(journal, at)):
                kind, body, end = found
                if kind == entries.HEADING:
                    self._header = body
                elif kind == entries.RECORDS and end > self._moved:
                    if self._store and self._store.is_spool_full():
                        self._store_block(at, False)
                    self._ready(len(body)).put(body, len(body))
                at = end
            self._store_block(at, True)
            if not seals.is_torn(journal, at):
                self._keep_damage(max(at, self._moved))
            disk.remove(journal.name)
            self._parts.reserve(0)
        finally:
            self._parts.count_as_free(0)

    def _keep_damage(self, start: int) -> None:
        """Copy the rest as it is. It reads as a gap, and is there for whoever can use it."""
        for at in range(start, self._journal.end, _COPIED):
            damage = self._journal.get(at, _COPIED)
            self._ready(len(damage)).put_as_it_is(damage)
            self._store_block(at + len(damage), True)

    def _ready(self, count: int) -> Direct:
        if not self._store:
            store = Direct(self._options, self._parts, self._header)
            store.choose_part(may_rotate=not (self._options.unit and self._moved))
            self._store = store
        self._store.prepare(count)
        return self._store

    def _store_block(self, at: int, last: bool) -> None:
        """Store the block that holds the records before `at`."""
        store = self._store
        block = store.end_block(last) if store else None
        if store and block:
            seal = seals.seal(self._size, self._moved, at, self._parts.number, block.end)
            write = disk.Write(self._journal.name, self._size, seal)
            self._parts.run(write)
            self._grow_to(write.end)
            # An entry may end inside a record of a fixed size, but the journal does not.
            store.commit(last, last or not self._options.unit)
            self._moved = at

    def _grow_to(self, size: int) -> None:
        """A journal that has outgrown the cap must not push out its own compressed records."""
        self._size = size
        self._parts.reserve(min(size, (self._options.max_bytes or 0) // 2))
