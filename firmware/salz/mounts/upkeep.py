"""Begins a mount's journals, and compresses them. Use it inside the turn.

The journals share one budget. Once they pass it, a round compresses them all, one at a time. So
a file that the program has left keeps no journal, which would take a block. The oldest goes first,
or a program that ends in the middle of each round could leave the same one for ever.

Small files may fill the disk before their bytes reach the budget. So under `min_free`, a round also
comes once new files crowd the room. There are then parts to drop, and a log that goes on among them
begins a new journal, which dates its data afresh.
"""

import gc

from ..runtime.port import TYPE_CHECKING, const
from ..runtime.stack import TO_IMPORT, check_stack
from ..storage import disk
from ..storage.appending import JournalEnd, is_free_for_journal
from ..storage.batch import batch_steps
from ..storage.claims import claims, release
from ..storage.entries import STAMPED, entry, stamp
from ..storage.heading import header_in
from ..storage.marker import new_journal, next_place
from ..storage.marks import place_in
from ..storage.names import journal_name
from ..storage.pacing import DISK_WORK, Pacer, load_kernel
from .ages import Ages
from .limits import Limits
from .listing import JOURNAL_ENDING, logs_below

if TYPE_CHECKING:
    from collections.abc import Iterator

    from .mount import Mount

_EEXIST = const(17)
_UNCOUNTED = const(-1)
_NO_TAG = b"\0\0"
_STEPS_OF_A_BATCH = const(4)  # besides those that compress


class Upkeep:
    def __init__(self, mount: "Mount") -> None:
        self._mount = mount
        self.ages = Ages(mount)
        self.limits = Limits(mount, self.ages)
        self._pacer = Pacer()
        self._waiting = _UNCOUNTED  # bytes of all journals, or more
        self._has_new_file = False  # since the last flush
        self._in_round = 0  # bytes of the journals, as the round began
        self._round: list[tuple[int, str]] = []  # sizes of journals still to do: the last is next
        self._batch: Iterator[int] | None = None  # its steps

    def create(self, path: str) -> None:
        self.limits.parts_of(path).create()
        self._has_new_file = True

    def journal_of(self, path: str) -> JournalEnd:
        """Return a log's journal, which is begun if it has none that takes more."""
        release(path)
        self.forget(path)
        end = JournalEnd(path)
        if end.takes_more(self._mount.layout, b""):
            return end
        if not is_free_for_journal(end.name):
            raise OSError(_EEXIST, "another file has the name of the journal " + end.name)
        for _ in self._new_batch(path, 1):
            pass
        parts = self.limits.parts_of(path)
        parts.create()
        last = parts.last_written()
        header = header_in(last)[0] if last else b""  # if `salz.open` gave the log one
        place = next_place(parts, self.ages.next_order())
        self.limits.run(
            path, disk.Write(end.name, 0, new_journal(place, _NO_TAG, self._mount.layout, header))
        )
        return JournalEnd(path)

    def journal_with(self, path: str, records: bytes) -> bytes:
        """Return a journal of these records that is to replace a log, and make room for it."""
        # A file that is rewritten at each wake spares those the search for the newest order.
        order = _order_of(path) or self.ages.next_order()
        place = next_place(self.limits.parts_of(path), order)
        journal = new_journal(place, _NO_TAG, self._mount.layout, b"")
        if records:
            journal += entry(STAMPED, len(journal), records + stamp(place.run, len(records)))
        self.limits.make_sure_of_room(path, len(journal))
        return journal

    def forget(self, path: str) -> None:
        """Stop a batch of this log. It will go on from its last mark."""
        if self._round and self._round[-1][1].lower() == path.lower():
            self._batch = None

    def follow(self, path: str, new_path: str) -> None:
        """A log that is renamed keeps its place in the round."""
        self._round = [(size, new_path if each == path else each) for size, each in self._round]

    def tidy(self, stored: int) -> None:
        """Do a flush's share of a round, if one is due, once it has stored so many bytes."""
        pacer = self._pacer
        pacer.note_flush(stored)
        if self._waiting != _UNCOUNTED:
            self._waiting += stored
        has_new_file, self._has_new_file = self._has_new_file, False
        with pacer:
            disk.finish_writes(self._mount.folder)
            if pacer.is_resting() or not self._round and not self._begins_round(has_new_file):
                return
            pacer.begin(self._waiting, self.limits.budget())
            if has_new_file and len(self._round) > 1:  # or small files would outrun the round
                pacer.allow(_STEPS_OF_A_BATCH * DISK_WORK)
            while self._round:
                # An exception ends this log's part in the round, or it would hold up the others.
                size, path = self._round.pop()
                batch, self._batch = self._batch, None
                if self._is_busy(path):
                    continue
                if not batch or path in claims:  # `salz.open` may have gone on with it
                    load_kernel(self.limits.options_of(path))
                    batch = self._new_batch(path, self._in_round // max(size, 1))
                for work in batch:
                    if pacer.is_enough(work):
                        self._round.append((size, path))
                        self._batch = batch
                        return
                self._mount.forget(path)
                self._waiting = self._waiting - size if self._round else _UNCOUNTED
                if pacer.is_enough(DISK_WORK):
                    return

    def _begins_round(self, has_new_file: bool) -> bool:
        budget = self.limits.budget()
        counts_files = has_new_file and self._mount.min_free is not None
        if 0 <= self._waiting <= budget and not counts_files:
            return False
        journals = []
        new_files = []  # the sizes of journals that are all of their logs
        for path, sizes in logs_below(self._mount.folder):
            if JOURNAL_ENDING in sizes and not claims.get(path):
                journals.append((sizes[JOURNAL_ENDING], path))
                if sum(sizes.values()) == sizes[JOURNAL_ENDING]:
                    new_files.append(sizes[JOURNAL_ENDING])
        self._waiting = self._in_round = sum(size for size, _ in journals)
        if self._waiting > budget or counts_files and self.limits.is_crowded_by(new_files):
            self._round = _oldest_last(journals)
        return bool(self._round)

    def _is_busy(self, path: str) -> bool:
        """A log that `salz.open` has open sees to its own journal."""
        appenders = self._mount.appenders_of(path)
        return bool(claims.get(path)) or any(appender.is_sending() for appender in appenders)

    def _new_batch(self, path: str, sharers: int) -> "Iterator[int]":
        name = journal_name(path)
        if disk.size_of(name) < 0 or not is_free_for_journal(name):
            return iter(())
        check_stack(TO_IMPORT)
        gc.collect()  # so that the compressor's code and buffers find the heap in one piece
        release(path)
        parts = self.limits.parts_of(path, sharers)
        parts.create()
        return batch_steps(parts.options, parts)


def _order_of(path: str) -> int:
    """Return that of a log's journal, or 0 if it has none that says."""
    end = JournalEnd(path)
    return place_in(end.place).order if end.count >= 0 else 0


def _oldest_last(journals: "list[tuple[int, str]]") -> "list[tuple[int, str]]":
    """A board's `sorted` would call a key at each comparison, and so read the disk."""
    if len(journals) < 2:
        return journals
    by_order = sorted((_order_of(path), size, path) for size, path in journals)
    return [(size, path) for _, size, path in reversed(by_order)]
