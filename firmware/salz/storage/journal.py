"""The store that appends flushed records to a journal as they are. It needs no kernel.

batch.py compresses a full journal into the log's parts. That is imported only when it is needed,
as are the parts, so that a wake which only appends is quick and small.
"""

from ..runtime.port import TYPE_CHECKING, const
from ..runtime.stack import TO_IMPORT, check_stack
from . import disk
from .entries import FIRST_ENTRY, HEADING, JOURNAL_START, RECORDS, SEAL, entry
from .names import journal_name
from .options import Options
from .room import Room
from .store import Store

if TYPE_CHECKING:
    from .parts import Parts

_UNMEASURED = const(-1)
_SMALL_JOURNAL = const(2048)
_RESPITE = const(16)  # flushes, after a batch that had no room, before it is tried again
# A batch that fails leaves its code loaded. It must do without this much, so the journal has it.
_SPARE_HEAP = const(4096)


def is_free_for_journal(name: str) -> bool:
    """Tell whether a file is missing or is a journal, even one whose beginning is damaged."""
    size = disk.size_of(name)
    head = disk.read(name, 0, len(JOURNAL_START)) if size > 0 else b""
    if JOURNAL_START.startswith(head) or head in (bytes(6), b"\xff" * 6):
        return True
    return HEADING <= disk.read(name, size - 1, 1)[0] <= RECORDS


class Journal(Store):
    def __init__(self, options: Options) -> None:
        super().__init__(options, 0)
        self._name = journal_name(options.path)
        # The journal carries this, so that a wake can tell whether its limits are still the same.
        tag = ((options.max_bytes or 0) * 31 + options.batch) % 65521
        self._heading = entry(HEADING, FIRST_ENTRY, options.header) if options.header else b""
        self._start = JOURNAL_START + tag.to_bytes(2, "little") + self._heading
        self._room = Room(options.path, options.min_free)
        self._parts: Parts | None = None
        self._size = _UNMEASURED  # of the file
        self._moved = 0  # the offset that a batch had reached when it was cut short
        self._is_stale = False  # it was begun under another cap or batch size
        self._respite = 0
        self._entry: disk.Write | None = None  # what the spool holds, once it is to be stored

    def take_up(self) -> None:
        """Go on with the journal on the disk if records can be added to it, or else renew it."""
        self._parts = None
        self._moved = 0
        size = disk.size_of(self._name)
        if size < len(self._start):
            return self._renew()
        start = disk.read(self._name, 0, len(self._start))
        last = RECORDS if size == len(self._start) else disk.read(self._name, size - 1, 1)[0]
        has_our_header = start.startswith(JOURNAL_START) and start[FIRST_ENTRY:] == self._heading
        if not has_our_header or last not in (RECORDS, SEAL):
            return self._renew()
        if last == SEAL:
            from .file import File
            from .seals import moved

            self._moved = moved(File(self._name, size), self._options.path)
        if disk.size_of(self._options.path) < 0:
            self._find_parts().create()
        self._is_stale = not start.startswith(self._start)
        self._room.trust(size)
        self._size = size

    def slack(self) -> int:
        return min(self._options.flush_bytes, self._options.spool_limit) - self.held

    def has_work_waiting(self) -> bool:
        is_full = self._size >= self._options.batch and self._size > len(self._start)
        return is_full or self._is_stale or self._moved > 0

    def prepare(self, count: int) -> None:
        self._grow_spool(count)

    def put(self, data: "bytes | bytearray", count: int) -> None:
        self._spool.write(data, 0, count)
        self.held += count

    def commit(self, closing: bool, between_records: bool) -> None:
        if not self.held:
            return
        if self._size == _UNMEASURED:
            self.take_up()
        write = self._entry = self._entry or self._next_entry()
        count = len(write.data)
        if not self._needs_room(write) and self._room.fits(write.at, count) and write.run():
            self._room.spend(count)
        else:
            self._make_room_for(write).run(write)
        self._size = write.end
        self._empty()
        self._respite = max(self._respite - 1, 0)

    def start_over(self) -> None:
        self._size, self._entry = _UNMEASURED, None

    def tidy(self) -> None:
        """The records are safe in the journal, so a batch that fails now can wait."""
        try:
            if not self._respite and (self.has_work_waiting() or self._is_in_the_way()):
                spare = bytearray(_SPARE_HEAP)
                self._renew()
                del spare
        except (MemoryError, RuntimeError):  # the heap is short, or a thread's stack is
            self._respite = _RESPITE
        except OSError as error:
            self._respite = _RESPITE if error.errno == disk.ENOSPC else 0
        except disk.Changed:
            pass

    def _empty(self) -> None:
        super()._empty()
        self._entry = None

    def _next_entry(self) -> disk.Write:
        data = entry(RECORDS, self._size, self._contents())
        if self._moved:
            from . import seals

            data += seals.repeated(self._size + len(data), self._moved)
        return disk.Write(self._name, self._size, data)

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
                if parts.is_full() and not self._moved:
                    parts.begin_next()  # so that the last can make way too
                break
        return parts

    def _is_in_the_way(self) -> bool:
        """Tell whether the journal takes much of the room, and its batch may soon not fit."""
        if self._size <= _SMALL_JOURNAL or not self._room.has_less_than(self._size):
            return False
        return self._size > _SMALL_JOURNAL + self._find_parts().total() // 4

    def _find_parts(self) -> "Parts":
        if not self._parts:
            check_stack(TO_IMPORT)
            from .parts import Parts

            self._parts = Parts(self._options, self._room)
        return self._parts

    def _renew(self) -> None:
        """Move what the journal holds to the parts, and begin an empty one."""
        options = self._options
        self._size = _UNMEASURED
        self._parts = None
        parts = self._find_parts()
        parts.create()
        if disk.size_of(self._name) >= 0:
            check_stack(TO_IMPORT)
            from .batch import Batch

            Batch(options, parts).move()
        parts.reserve(options.batch)
        if options.max_bytes and parts.size + options.batch + len(self._start) > options.max_bytes:
            parts.begin_next()  # it was written under another cap
        parts.run(disk.Write(self._name, 0, self._start))
        self._moved, self._is_stale, self._size = 0, False, len(self._start)
