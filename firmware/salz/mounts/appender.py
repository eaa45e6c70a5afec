"""An Appender holds what was written to one of a mount's files, and adds it to the log's journal.

All that have the file open share it, and the mount keeps it, so nothing is lost with a file that
was never closed. Data goes from the buffer to `_outgoing`, and from there to the disk:

    add         may come at any time, from a callback or another thread too
    _take       has no jump, so on a board nothing comes between its steps
    _send       runs inside the turn, and after a failure is simply run again
"""

from ..runtime.port import TYPE_CHECKING, BytesIO, allocate_lock, ticks_diff, ticks_ms
from ..storage import disk
from ..storage.appending import JournalEnd
from ..storage.claims import claims
from ..storage.names import SUFFIX
from ..storage.turn import behind, turn

if TYPE_CHECKING:
    from .mount import Mount


class Appender:
    def __init__(self, mount: "Mount", path: str) -> None:
        self.path = path
        self.takes_data = True  # it is not retired, and its last flush did not fail
        self.may_be_plain = False  # a callback opened the name, and could not look what it is
        self._mount = mount
        self._lock = allocate_lock()  # of the buffer, for the two cores of an RP2
        self._buffer = BytesIO()  # in use up to its position
        self._whole = 0  # where what `print` has not finished begins in it
        self._replaces = False  # its data takes the place of all that the file has
        self._outgoing = b""
        self._outgoing_replaces = False
        self._entry: disk.Write | None = None  # of what is outgoing
        self._end: JournalEnd | None = None
        self._flushed = ticks_ms()

    def add(self, data: object) -> int:
        """Return the bytes that now wait."""
        with self._lock:
            try:
                self._buffer.write(data)
                return self._buffer.tell()
            except MemoryError:
                self._buffer.seek(self._whole)  # the rest of a printed line will not come
                raise

    def attend(self, is_text: bool) -> None:
        """Call this after a write. It is taken, so a failure is left for the next call to meet."""
        by_records = is_text or self._mount.unit > 0
        if not by_records and not self._whole:
            self._flushed = ticks_ms()  # so that age does not split a record of several writes
        self._whole = self._buffer.tell()
        limit = self._mount.flush_ms
        is_old = limit is not None and ticks_diff(ticks_ms(), self._flushed) >= limit
        if is_old and by_records:
            is_old = self._record_end(self._whole) > 0
        if (is_old or self._whole >= self._mount.flush_bytes) and not turn.is_mine():
            try:
                turn.run(self._store, by_records)
            except (OSError, MemoryError, RuntimeError):
                pass

    def truncate(self) -> None:
        """The file is empty from now on. As on littlefs, that is stored with the next flush."""
        with self._lock:
            self._buffer.seek(0)
            self._whole, self._replaces = 0, True

    def discard(self) -> None:
        """Drop what waits, as the file is gone. Call it inside the turn."""
        with self._lock:
            self._buffer, self._outgoing, self._entry = BytesIO(), b"", None
            self._whole, self._replaces, self._outgoing_replaces = 0, False, False

    def flush(self, if_there_is_room: bool = False) -> None:
        """A callback that has interrupted salz returns at once, and its flush follows.

        Reading, renaming and emptying a file flush it first, but must work on a full disk.
        """
        if self._is_idle():
            return
        try:
            if not turn.is_mine():
                turn.run(self._store, False)
            elif self not in behind:
                behind.append(self)
        except OSError as error:
            if error.errno != disk.ENOSPC or not if_there_is_room:
                raise

    def catch_up(self) -> None:
        self._store(False)

    def flush_if_whole(self) -> None:
        try:
            if self._whole == self._buffer.tell() and not self._replaces:
                self.flush()
        except OSError:
            pass  # its own next call meets the error again, and raises it

    def retire(self) -> bool:
        """Have its files ask the mount for another, if it holds nothing. Tell whether it did so."""
        self.takes_data = self.takes_data and not self._is_idle()
        return self._is_idle()

    def is_sending(self) -> bool:
        """Tell whether the journal may have an entry that this has not counted yet."""
        return self._entry is not None

    def known_journal(self) -> "JournalEnd | None":
        """A log that `salz.open` has claimed since may have changed it."""
        return None if self.path in claims else self._end

    def find_journal(self) -> bool:
        """Tell whether the log has a journal that takes more. Call it inside the turn."""
        end = JournalEnd(self.path)
        if end.takes_more(self._mount.layout, b""):
            self._end = end
        return bool(self.known_journal())

    def forget(self) -> None:
        self._end = None

    def _is_idle(self) -> bool:
        return not (
            self._buffer.tell() or self._replaces or self._outgoing or self._outgoing_replaces
        )

    def _record_end(self, most: int) -> int:
        """Return where the last line or packed record ends within so many bytes, or else 0."""
        if unit := self._mount.unit:
            return most - most % unit
        return self._buffer.getvalue().rfind(b"\n", 0, most) + 1

    # The rest runs inside the turn.

    def _store(self, by_records: bool) -> None:
        """Store all that waits now; or `by_records`, up to the last one's end if there is one."""
        mount = self._mount
        try:
            disk.finish_writes(self.path)  # of an earlier failure, while the stack is shallow
            if self._replaces:
                self._entry, self._outgoing, self._outgoing_replaces = None, b"", False
            stored = self._send()
            left = self._cut(self._buffer.tell()) if by_records else self._buffer.tell()
            while left or self._replaces:
                count = left if left <= mount.longest else self._cut(mount.longest)
                self._take(count)
                left -= count
                stored += self._send()
        except BaseException:
            self.takes_data = False
            raise
        self._flushed, self.takes_data = ticks_ms(), True
        if mount.upkeep and stored:
            mount.upkeep.tidy(stored)

    def _cut(self, most: int) -> int:
        """Rotation may drop all before a cut, so it is between records if it can be."""
        return self._record_end(most) or most

    def _take(self, count: int) -> None:
        with self._lock:
            waiting = self._buffer.getvalue()[: self._buffer.tell()]
            outgoing, rest = waiting[:count], BytesIO()
            self._whole = rest.write(waiting[count:])
            self._buffer, self._outgoing = rest, outgoing
            self._replaces, self._outgoing_replaces = False, self._replaces

    def _send(self) -> int:
        """Return the bytes that it stored."""
        if not self._outgoing and not self._outgoing_replaces:
            return 0
        mount = self._mount
        mount.recover()
        if self.may_be_plain and not self._entry:
            self._entry = self._addition_to_plain_file()
        if self._outgoing_replaces and not self._entry:
            from .renaming import replace

            journal = mount.kept_up().journal_with(self.path, self._outgoing)
            replace(mount, self.path, journal)
            self._outgoing, self._outgoing_replaces = b"", False
            return len(journal)
        changed = None
        for _ in range(2):
            try:
                if not self._entry:
                    end = self._end = self.known_journal() or mount.kept_up().journal_of(self.path)
                    self._entry = end.addition(self._outgoing)
                return self._append(self._entry)
            except disk.Changed as error:
                self._end, self._entry, changed = None, None, error
            except OSError as error:
                if error.errno == disk.ENOSPC:  # it is not in the journal, whose name may change
                    self._entry = None
                raise
        raise disk.meddling(changed)

    def _addition_to_plain_file(self) -> "disk.Write | None":
        name = self.path[: -len(SUFFIX)]
        size = -1 if self._end or SUFFIX in name.rpartition("/")[2] else disk.size_of(name)
        self.may_be_plain = size >= 0
        if size < 0:
            return None
        replaces = self._outgoing_replaces
        return disk.Write(name, 0 if replaces else size, self._outgoing, replaces)

    def _append(self, entry: disk.Write) -> int:
        """Now and then a wake loads the upkeep, which then sees to the limits and the budget."""
        mount = self._mount
        step = mount.unseen(entry.at)
        if entry.at // step != entry.end // step:
            try:
                mount.kept_up()
            except MemoryError:
                pass  # appending needs little heap, and comes first
        if mount.upkeep or not (entry.fits() and entry.run()):
            mount.kept_up().limits.run(self.path, entry)
        if self._end:
            self._end.note_stored(entry)
        self._entry, self._outgoing, self._outgoing_replaces = None, b"", False
        return len(entry.data)
