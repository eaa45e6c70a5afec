"""The logger behind salz.open: decides when to flush, and carries on after any failure.

    write -> line -> Compressor -> spool -> Parts

The line holds a record until it is whole. The spool holds a block until it is whole and safely
on flash, so that a file never has half a block, and a full disk loses nothing.

Ctrl-C may land anywhere. So a step is either safe to do again, or is done in the state _PUSHING,
which gives up what was not yet flushed rather than risk writing it wrong.
"""

from io import BytesIO

from .compressor import ALL, Compressor
from .port import Any, IOBase, as_bytes, byte_count, const, time
from .settings import Settings, in_range
from .storage.parts import Parts

# The states of a log.
_TAKING = const(0)
_PUSHING = const(1)  # the compressor is being given a line, and may have only part of it
_STORING = const(2)  # a commit has begun and not finished
_ENDING = const(3)  # the same, and it ends the compressed stream
_SHUT = const(4)

_TAB = const(9)
_NEWLINE = const(10)

opened: Any = {}  # by path. The host closes these when it has stopped the program.


class Log(IOBase):
    """A compressed log on flash. See docs/logging.md."""

    def __init__(
        self,
        path: str,
        mode: str = "a",
        max_bytes: "int | None" = None,
        flush_bytes: "int | None" = 4096,
        flush_ms: "int | None" = 60_000,
        lines: bool = True,
        **options: Any,
    ) -> None:
        settings = Settings(**options)
        if type(path) is not str:
            raise TypeError("path must be a str")
        if mode not in ("a", "ab", "at", "w", "wb", "wt"):
            raise ValueError("mode must be 'a' or 'w': logs are read on a host")
        if settings.raw:
            raise ValueError("a log cannot be raw: nothing would mark where a run begins")
        if flush_ms is not None:
            in_range("flush_ms", flush_ms, 0, 86_400_000)  # well within the wrap of ticks_ms
        self._flush_ms = flush_ms
        self._flush_bytes = 1 << 24
        if flush_bytes is not None:
            self._flush_bytes = in_range("flush_bytes", flush_bytes, 1, 1 << 24)
        self._spool_limit = min(max(self._flush_bytes // 4, 512), 4096)
        self._longest = 4096
        target = None
        if max_bytes is not None:
            # One part, with a block and a record more at their worst, must fit the cap.
            worst = 4 if settings.format == "lz77" else 1
            share = in_range("max_bytes", max_bytes, 1000 * worst, 1 << 40) // (5 * worst)
            self._flush_bytes = min(self._flush_bytes, share)
            self._longest = min(self._longest, share)
            target = max(max_bytes // 8, self._longest)
        self._room = min(256, self._longest // 2)
        self._line = bytearray(2 * self._room)
        self._line[ALL] = b""  # it keeps its capacity
        self._lines = lines
        # gzip and zlib have a checksum only at their end, so each block is a member.
        self._commits = _STORING if settings.restart else _ENDING
        self._spool = BytesIO(bytearray(self._spool_limit + 1024))
        self._compressor = Compressor(self._spool, **options)
        self._unflushed = 0  # bytes in the compressor
        self._record = 0  # those of them that belong to an unfinished record
        self._least = 0  # the least byte in that record's last piece: text has none below a tab
        self._flushed_at = self._begun_at = time.ticks_ms()
        self._state = _TAKING
        self._path = path
        if path in opened:
            opened[path].abandon()
        self._parts = Parts(path, max_bytes, target, mode[0] == "w")
        opened[path] = self

    def write(self, data: Any) -> int:
        """Log a buffer, or a str as UTF-8, and return its size in bytes."""
        try:
            data = as_bytes(data)
            size = byte_count(data)
            self._resume()
            # Text that comes in chunks, as from a UART, has its line ends inside the writes.
            if not size or size <= self._room and not (self._record and self._least >= _TAB):
                self._take(data, True)
                return size
            source = BytesIO(data)
            while piece := source.readline(self._room):
                self._resume()
                self._take(piece, source.tell() == size)
            return size
        except KeyboardInterrupt:
            # The rest of this record will never come, and half of one would spoil the next.
            self._line[ALL] = b""
            if self._record:
                self._state = _PUSHING
            raise

    def poll(self) -> None:
        """Flush if that is due by age. Call it while there is nothing to write."""
        self.write(b"")

    def flush(self) -> None:
        """End the record, and return once all that was written would survive a power cut."""
        self._finish(False)

    def close(self) -> None:
        """Flush and close. If that raises OSError, make room and call it again."""
        if self._state != _SHUT:
            self._finish(True)
            self._release()

    def abandon(self) -> None:
        """Close, even if what is not yet flushed cannot be stored."""
        try:
            self.close()
        except OSError:
            self._release()

    ioctl = Compressor.ioctl
    __enter__ = Compressor.__enter__
    __exit__ = Compressor.__exit__

    def _take(self, data: Any, last: bool) -> None:
        """Add `data`, which is the `last` of a write or not, and flush if that is due."""
        line = self._line
        now = time.ticks_ms()
        if not line and not self._record:
            self._begun_at = now
        line.extend(data)
        if line or self._record:
            whole = line and line[-1] == _NEWLINE if self._lines else last
            # Data with no line ends must not wait for ever.
            if self._record + len(line) >= self._longest:
                whole = whole or last or len(line) >= self._room
            if whole or last and self._overdue(now, self._begun_at, 1000):
                self._push(False)
            elif len(line) >= self._room:
                self._least = min(line)
                self._push(True)
        if self._unflushed and not self._record:
            if (
                self._unflushed >= self._flush_bytes
                or self._spool.tell() >= self._spool_limit
                or self._overdue(now, self._flushed_at, 0)
            ):
                try:
                    self._commit(False)
                except OSError:
                    pass  # this record is safe in the spool; the next call raises, and takes none

    def _overdue(self, now: int, since: int, least: int) -> bool:
        if self._flush_ms is None:
            return False
        # An age of over half the period of ticks_ms comes out negative.
        return not 0 <= time.ticks_diff(now, since) < max(self._flush_ms, least)

    def _push(self, unfinished: bool) -> None:
        size = len(self._line)
        record = self._record + size if unfinished else 0
        self._state = _PUSHING
        self._compressor.write(self._line)
        self._line[ALL] = b""
        self._unflushed += size
        self._record = record
        self._state = _TAKING

    def _finish(self, ending: bool) -> None:
        self._resume()
        self._push(False)
        if self._unflushed:
            self._commit(ending)

    def _commit(self, ending: bool) -> None:
        self._state = _ENDING if ending else self._commits
        self._store()

    def _store(self) -> None:
        compressor = self._compressor
        if self._unflushed and not compressor.is_broken():
            if self._state == _ENDING:
                compressor.close()
            else:
                compressor.flush()
            if not self._parts.store(self._spool):
                compressor.give_up()
            self._unflushed = 0
        if self._parts.full():
            compressor.give_up()
            self._parts.rotate()
        self._flushed_at = time.ticks_ms()
        self._state = _TAKING

    def _resume(self) -> None:
        """Finish what a full disk or an interrupt cut short."""
        if self._state == _SHUT:
            raise ValueError("log is closed")
        if self._state >= _STORING:
            self._store()
        if self._state == _PUSHING or not self._compressor.is_open():
            self._state = _PUSHING
            self._spool.seek(0)
            self._compressor.reset(self._spool)
            self._unflushed = self._record = 0
            self._state = _TAKING

    def _release(self) -> None:
        self._state = _SHUT
        del opened[self._path]
        self._parts.close()
