"""The store that appends flushed records to a journal as they are. It needs no kernel.

batch.py compresses a full journal into the log's parts. That is imported only when it is needed,
as are the parts, so that a wake which only appends is quick and small.
"""

import gc

from ..runtime.port import TYPE_CHECKING, const
from ..runtime.stack import TO_IMPORT, check_stack
from . import disk
from .appending import JournalEnd
from .names import journal_name
from .options import Options
from .pacing import Pacer, load_kernel
from .room import Room
from .store import Store

if TYPE_CHECKING:
    from collections.abc import Iterator

    from .parts import Parts

_SMALL_JOURNAL = const(2048)


class Journal(Store):
    def __init__(self, options: Options) -> None:
        super().__init__(options, 0)
        # The journal carries this, so that a wake can tell whether its limits are still the same.
        self._tag = (((options.max_bytes or 0) * 31 + options.batch) % 65521).to_bytes(2, "little")
        self._room = Room(options.path, options.min_free)
        self._parts: Parts | None = None
        self._end: JournalEnd | None = None
        self._batch: Iterator[int] | None = None  # the steps of one that is under way
        self._pacer = Pacer()
        self._entry: disk.Write | None = None  # what the spool holds, once it is to be stored

    def take_up(self) -> None:
        """Go on with the journal on the disk if records can be added to it, or else begin one."""
        options = self._options
        self._parts = self._batch = self._end = None
        end = JournalEnd(options.path)
        if end.takes_more(options.layout, options.header):
            if disk.size_of(options.path) < 0:
                self._find_parts().create()
            self._room.trust(end.size)
            self._end = end
            return
        if end.size < 0:
            self._find_parts().create()
        else:
            for _ in self._new_batch():
                pass
        self._begin()

    def slack(self) -> int:
        return min(self._options.flush_bytes, self._options.spool_limit) - self.held

    def has_work_waiting(self) -> bool:
        end = self._end
        if not end:
            return False
        is_full = end.size >= self._options.batch and end.count != 0
        return is_full or end.tag() != self._tag or bool(self._batch)

    def prepare(self, count: int) -> None:
        self._grow_spool(count)

    def put(self, data: "bytes | bytearray", count: int) -> None:
        self._spool.write(data, 0, count)
        self.held += count

    def commit(self, closing: bool, between_records: bool) -> None:
        if not self.held:
            return
        while not (end := self._end):
            self.take_up()
        write = self._entry = self._entry or end.addition(self._contents())
        count = len(write.data)
        if not self._needs_room(write) and write.fits() and write.run():
            self._room.spend(count)
        else:
            self._make_room_for(write).run(write)
        end.note_stored(write)
        self._empty()
        self._pacer.note_flush(count)

    def start_over(self) -> None:
        self._end = self._entry = None

    def tidy(self) -> None:
        """Do this flush's share of a batch, if one is due."""
        end = self._end
        with self._pacer:
            if not end or self._pacer.is_resting():
                return
            if not self.has_work_waiting() and not self._is_in_the_way(end):
                return
            self._pacer.begin(end.size, self._options.batch)
            batch = self._batch
            if not batch:
                load_kernel(self._options)
            self._batch = self._end = None  # an exception leaves them in doubt
            batch = batch or self._new_batch()
            for work in batch:
                if self._pacer.is_enough(work):
                    self._batch, self._end = batch, end
                    return
            self._begin()

    def _empty(self) -> None:
        super()._empty()
        self._entry = None

    def _needs_room(self, write: disk.Write) -> bool:
        """Under a cap, the parts have already left room for a journal up to a batch's size."""
        if self._options.max_bytes and (write.end > self._options.batch or self.has_work_waiting()):
            return True
        return self._room.is_short(write.at, len(write.data))

    def _make_room_for(self, write: disk.Write) -> "Parts":
        parts = self._find_parts()
        parts.reserve(write.at)
        while parts.lacks_room(write.at, len(write.data)):
            if not parts.drop():
                if parts.is_full() and not self._batch:
                    parts.begin_next()  # so that the last can make way too
                break
        return parts

    def _is_in_the_way(self, end: JournalEnd) -> bool:
        """Tell whether the journal takes much of the room, and its batch may soon not fit."""
        if end.size <= _SMALL_JOURNAL or not self._room.has_less_than(end.size):
            return False
        return end.size > _SMALL_JOURNAL + self._find_parts().total() // 4

    def _find_parts(self) -> "Parts":
        if not self._parts:
            check_stack(TO_IMPORT)
            from .parts import Parts

            self._parts = Parts(self._options, self._room)
        return self._parts

    def _new_batch(self) -> "Iterator[int]":
        self._parts = None
        gc.collect()  # so that the compressor's code and buffers find the heap in one piece
        parts = self._find_parts()
        parts.create()
        check_stack(TO_IMPORT)
        from .batch import batch_steps

        return batch_steps(self._options, parts)

    def _begin(self) -> None:
        from .marker import new_journal, next_place, order_for

        options, parts = self._options, self._find_parts()
        place = next_place(parts, order_for(options.path))
        start = new_journal(place, self._tag, options.layout, options.header)
        parts.reserve(options.batch)
        if options.max_bytes and parts.size + options.batch + len(start) > options.max_bytes:
            parts.begin_next()  # it was written under another cap
        parts.run(disk.Write(journal_name(options.path), 0, start))
        self._end = JournalEnd(options.path)
