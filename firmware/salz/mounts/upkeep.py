"""Begins a mount's journals, and compresses them. Use it inside the turn.

The journals share one budget. Once they pass it, a round compresses them all, the largest first and
one at a time. So a file that the program has left keeps no journal, which would take a block.
"""

from ..runtime.port import TYPE_CHECKING, const
from ..runtime.stack import TO_IMPORT, check_stack
from ..storage import disk
from ..storage.appending import JournalEnd, is_free_for_journal
from ..storage.claims import claims, release
from ..storage.entries import STAMPED, entry, stamp
from ..storage.heading import header_in
from ..storage.marker import new_journal, next_place
from ..storage.marks import place_in
from ..storage.names import journal_name
from ..storage.pacing import DISK_WORK, Pacer
from .ages import Ages
from .limits import Limits
from .listing import JOURNAL_ENDING, logs_below

if TYPE_CHECKING:
    from ..storage.batch import Batch
    from .mount import Mount

_EEXIST = const(17)
_UNCOUNTED = const(-1)
_NO_TAG = b"\0\0"


class Upkeep:
    def __init__(self, mount: "Mount") -> None:
        self._mount = mount
        self._ages = Ages(mount)
        self._limits = Limits(mount, self._ages)
        self._pacer = Pacer()
        self._waiting = _UNCOUNTED  # bytes of all journals, or more
        self._round: list[str] = []  # the logs that it has still to do, from the last back
        self._batch: Batch | None = None  # of the last of them

    def create(self, path: str) -> None:
        self._limits.parts_of(path).create()

    def journal_of(self, path: str) -> JournalEnd:
        """Return a log's journal, which is begun if it has none that takes more."""
        release(path)
        self.forget(path)
        end = JournalEnd(path)
        if end.takes_more(self._mount.layout, b""):
            return end
        if not is_free_for_journal(end.name):
            raise OSError(_EEXIST, "another file has the name of the journal " + end.name)
        if end.size >= 0:
            self._new_batch(path).move()
        parts = self._limits.parts_of(path)
        parts.create()
        last = parts.last_written()
        header = header_in(last)[0] if last else b""  # if `salz.open` gave the log one
        place = next_place(parts, self._ages.next_order())
        self.run(
            path, disk.Write(end.name, 0, new_journal(place, _NO_TAG, self._mount.layout, header))
        )
        return JournalEnd(path)

    def replace(self, path: str, records: bytes) -> None:
        """Make these records all that a log has."""
        from .renaming import replace

        # A file that is rewritten at each wake spares those the search for the newest order.
        end = JournalEnd(path)
        order = place_in(end.place).order if end.count >= 0 else self._ages.next_order()
        place = next_place(self._limits.parts_of(path), order)
        journal = new_journal(place, _NO_TAG, self._mount.layout, b"")
        if records:
            journal += entry(STAMPED, len(journal), records + stamp(place.run, len(records)))
        self._limits.make_room(path, 0, len(journal))
        replace(self._mount, path, journal)

    def run(self, path: str, write: disk.Write) -> None:
        """Run a Write to a log's journal, dropping old data as it needs."""
        self._limits.run(path, write)

    def tidy(self, count: int) -> None:
        """Call this once a journal has taken so many bytes."""
        if self._waiting != _UNCOUNTED:
            self._waiting += count
        self._pacer.note_flush(count)
        self._pacer.attempt(self._work)

    def forget(self, path: str) -> None:
        if self._round and self._round[-1].lower() == path.lower():
            self._batch = None

    def _work(self) -> None:
        budget = self._limits.budget()
        if not self._round and not 0 <= self._waiting <= budget:
            journals = sorted(self._journals())
            self._waiting = sum(size for size, _ in journals)
            if self._waiting > budget:
                self._round = [path for _, path in journals]
        if self._round:
            self._pacer.advance(self._step, self._waiting, budget)

    def _journals(self) -> "list[tuple[int, str]]":
        """A log that `salz.open` has open sees to its own."""
        return [
            (sizes[JOURNAL_ENDING], path)
            for path, sizes in logs_below(self._mount.folder)
            if JOURNAL_ENDING in sizes and not claims.get(path)
        ]

    def _step(self) -> int:
        """Return the work that it was, or 0 once the round is over."""
        if not self._round:
            return 0
        # An exception ends this log's part in the round, so that it cannot hold up the others.
        path, batch = self._round.pop(), self._batch
        self._batch = None
        if claims.get(path) or any(each.is_sending() for each in self._mount.appenders_of(path)):
            return DISK_WORK
        if batch:
            work = batch.step()
        elif disk.size_of(journal_name(path)) >= 0 and is_free_for_journal(journal_name(path)):
            batch, work = self._new_batch(path), DISK_WORK
        else:
            return DISK_WORK
        if work:
            self._round.append(path)
            self._batch = batch
            return work
        self._waiting = self._waiting - batch.size() if self._round else _UNCOUNTED
        self._mount.forget(path)
        return DISK_WORK

    def _new_batch(self, path: str) -> "Batch":
        check_stack(TO_IMPORT)
        from ..storage.batch import Batch

        release(path)
        parts = self._limits.parts_of(path)
        parts.create()
        return Batch(parts.options, parts)
