"""A Store takes whole records, and holds them in its spool until they are safely on the disk.

There are two: direct.py compresses as it goes, and journal.py leaves that for later.
"""

from ..runtime.port import ON_BOARD, BytesIO
from .options import Options


class Store:
    def __init__(self, options: Options, capacity: int) -> None:
        self._options = options
        self._spool = BytesIO(capacity)  # in use up to its position
        self._capacity = capacity
        self.held = 0  # bytes of the records that wait in it
        self.lost = False  # some were given up, and the program has not been told

    def take_up(self) -> None:
        """Find the log's files, and get them ready for more. This is called first."""
        raise NotImplementedError

    def is_due(self) -> bool:
        """Tell whether it holds as much as it should."""
        return self.held >= self._options.flush_bytes or self.is_spool_full()

    def is_spool_full(self) -> bool:
        return self._spool.tell() >= self._options.spool_limit

    def slack(self) -> int:
        """Return a count of bytes, fewer than which will not make it due."""
        raise NotImplementedError

    def has_work_waiting(self) -> bool:
        """Tell whether a change of part or a batch waits for a commit between two records."""
        raise NotImplementedError

    def prepare(self, count: int) -> None:
        """Do all that may fail before a `put` of so many bytes."""
        raise NotImplementedError

    def put(self, data: "bytes | bytearray", count: int) -> None:
        """Take the first `count` bytes. This has no jump, so on a board nothing interrupts it."""
        raise NotImplementedError

    def commit(self, closing: bool, between_records: bool) -> None:
        """Store what it holds. After a failure it must be called again, before any `put`."""
        raise NotImplementedError

    def start_over(self) -> None:
        """Take up the log that is there now, after a commit found that a file had changed."""
        raise NotImplementedError

    def tidy(self) -> None:
        """Do any work that can wait. It is called after a commit that ends with a record."""

    def give_up(self) -> None:
        """Drop what it holds, which an exception has left in doubt."""
        self.lost = ON_BOARD  # under CPython that was Ctrl-C, which the program has seen
        self._empty()

    def _grow_spool(self, count: int) -> None:
        """Make the spool grow now, if it would have to for `count` more bytes."""
        used = self._spool.tell()
        if used + count > self._capacity:
            try:
                self._spool.seek(used + count)
                self._spool.write(b"\0")
            finally:
                self._spool.seek(used)
            self._capacity = used + count

    def _contents(self, before: bytes = b"", after: bytes = b"") -> bytearray:
        """Return what the spool holds, between these. A short heap has room for only one copy."""
        used = self._spool.tell()
        start, end = len(before), len(before) + used
        whole = bytearray(end + len(after))
        whole[:start], whole[end:] = before, after
        middle = memoryview(whole)[start:end]
        try:
            self._spool.seek(0)
            self._spool.readinto(middle)
        finally:
            self._spool.seek(used)
        return whole

    def _empty(self) -> None:
        self._spool.seek(0)
        self.held = 0
