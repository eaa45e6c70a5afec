"""Compresses a journal's records into the log's parts, exactly once wherever the power goes.

Before a block is stored, a seal is added to the journal. It says which records the block holds,
and how long the part will then be. So the part's size tells whether they have moved.
"""

from .. import os
from ..journal import START, append, spare
from ..port import Any, const
from . import entries
from .names import JOURNAL, part_name
from .opening import equip, open_parts

_UNIT = const(10)  # a cell of a log


def make_room(log: Any, size: int, count: int) -> bool:
    """Make room for `count` bytes after a journal of `size`. Tell whether its batch should move.

    It should if room is short and it takes much of what there is, as it is the least compressed.
    """
    parts, _ = open_parts(log)
    try:
        parts.reserved = size
        if log.min_free is not None and size > 2048 + (parts.older + parts.size) // 4:
            return True
        if not parts.make_room(count, size):
            if parts.is_full():
                parts.rotate()
                parts.make_room(count, size)
            if spare(log.path, size, count, None) < 0:
                raise OSError(28)  # ENOSPC
        return False
    finally:
        parts.close()


def empty_journal(log: Any) -> None:
    """Move the journal's batch and delete it, and leave room under the cap for the next."""
    parts, size = open_parts(log)
    try:
        if size >= 0:
            move(log, parts, size)
        parts.reserved = log.journal + len(log.header) + 16
        if log.max_bytes and parts.size + parts.reserved > log.max_bytes:
            parts.rotate()  # it was written under another cap
        parts.make_room(0, 0)
    finally:
        parts.close()


def move(log: Any, parts: Any, size: int) -> None:
    name = part_name(log.path, JOURNAL)
    _Batch(log, parts, name, size).run()
    os.remove(name)
    parts.reserved = parts.cut = 0


class _Batch:
    def __init__(self, log: Any, parts: Any, name: str, size: int) -> None:
        self._log = log
        self._parts = parts
        self._name = name
        self._size = parts.reserved = size
        self._equipped = False
        self._holds = False  # the store has bytes to commit

    def run(self) -> None:
        """A block is stored once more records are known to follow, so that the last can close."""
        end = self._size
        header = b""
        self._file = open(self._name, "rb")
        try:
            self._moved = entries.moved(self._file, self._log.path)
            self._parts.cut = self._moved > 0 and self._log.cells[_UNIT] > 1
            self._file.seek(0)
            at = 8 if self._file.read(8)[:6] == START else 0
            while at and (found := at < end and entries.read(self._file, 0, at)):
                kind, body, after = found
                if kind == entries.HEADING:
                    header = body
                elif kind == entries.RECORDS and after > self._moved:
                    if self._holds and self._parts.spool.tell() >= self._log.spool_limit:
                        self._commit(at, False)
                    self._ready(header).put(body, 0, len(body))
                    self._holds = True
                at = after
            self._commit(at, True)
            if not entries.is_torn_seal(self._file, at, end):
                self._keep(max(at, self._moved), end, header)
        finally:
            self._file.close()

    def _ready(self, header: bytes) -> Any:
        if not self._equipped:
            equip(self._log, self._parts, header)
            self._equipped = True
        self._parts.prepare()
        return self._parts

    def _keep(self, at: int, end: int, header: bytes) -> None:
        """Copy what is damaged as it is. It reads as a gap, and is there for whoever can use it."""
        while at < end:
            store = self._ready(header)
            self._file.seek(at)
            count = store.spool.write(self._file.read(min(end - at, 1024)))
            self._holds = True
            at += count
            self._commit(at, True)

    def _commit(self, at: int, closing: bool) -> None:
        """Store the block that holds the records before `at`."""
        parts = self._parts
        if self._holds:
            size = parts.size + self._parts.end_block(closing)
            seal = entries.seal(self._size, self._moved, at, parts.number, size)
            parts.admit(len(seal), self._size)
            # littlefs reuses the blocks that a reader is looking at once their file is written.
            self._file.close()
            append(self._name, self._size, seal)
            self._size = parts.reserved = self._size + len(seal)
            self._parts.commit(closing)
            self._moved = at
            self._holds = False
            self._file = open(self._name, "rb")
