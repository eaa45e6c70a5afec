"""The Log that salz.open returns. The modules of storage/ do its work, in this order:

    turn      lets one caller in at a time; a callback's call may be put off in a backlog
    line      cuts what is written into records
    writer    hands whole records to a store, and decides when to flush
    store     direct compresses them into the log's parts; journal appends them as they are
    marker    puts round each block where in the log it stands
    disk      opens, writes and closes the files

The host closes open logs before it resets a board. It finds them here, as `opened`, `claims` and
`behind`, whichever release the board has.
"""

from builtins import bytearray, isinstance, len  # a board finds a module's own names sooner

from .runtime.buffers import byte_count
from .runtime.checks import check_text_options
from .runtime.port import ON_BOARD, TYPE_CHECKING, Any, IOBase, const, get_ident, micropython
from .storage.backlog import Backlog
from .storage.claims import claim, claims, is_ousted, opened, spellings
from .storage.names import stored
from .storage.options import Options
from .storage.turn import behind, turn
from .storage.writer import Writer

if TYPE_CHECKING:
    from .runtime.kinds import Data
    from .storage.line import Line

_EINVAL = const(22)
_IOCTL_FLUSH = const(1)
_IOCTL_CLOSE = const(4)
_NO_LINE: "Line | None" = None  # to viper, a bare None has a type of its own


class Log(IOBase):
    """A compressed log on flash. See docs/logging.md.

    It is in one of these states. storage/claims.py tells why.

    busy      It holds something that is not yet on the disk, and so is kept in `opened`.
    idle      It holds nothing, and only the program refers to it. A write makes it busy.
    closed    `close` has succeeded, or another Log has been opened on its path.
    """

    def __init__(
        self,
        path: str,
        mode: str = "a",
        max_bytes: "int | None" = None,
        flush_bytes: "int | None" = 4096,
        flush_ms: "int | None" = 60_000,
        lines: bool = True,
        header: "Data | None" = None,
        min_free: "int | None" = None,
        journal: int = False,
        buffering: int = -1,
        encoding: "str | None" = None,
        newline: "str | None" = None,
        **compression: Any,
    ) -> None:
        if mode not in ("a", "ab", "at", "w", "wb", "wt"):
            raise ValueError(
                "mode must be 'r', 'a' or 'w', with or without 'b', not %r. To read a log while "
                "it is written, open it a second time with 'r'" % (mode,)
            )
        check_text_options(encoding, newline)
        path = stored(path)
        options = Options(
            path, max_bytes, flush_bytes, flush_ms, lines, header, min_free, journal, compression
        )
        self.path = options.path
        self._by_lines = options.lines
        self._wipes = mode[0] == "w"
        self._writer = Writer(options, self._wipes)
        self._line = self._writer.line
        self._quick = -1  # a write of up to this size may go straight into the line
        self._token: object = None  # of its claim to the path, once it has one
        self._closing = False  # it takes no more calls to put off
        self._closed = False
        self._incoming: Backlog | None = None  # that callbacks add to
        self._overdue: Backlog | None = None  # that is being made up for
        if turn.is_mine():
            self._put_off().flushes = True  # and that flush will open the files
        else:
            turn.run(self._open)

    @micropython.viper
    def write(self, data: object) -> int:
        """Log a buffer, or a str as UTF-8, and return its size in bytes.

        Most writes only add to the line, and take the short way. On a board nothing interrupts
        viper, so that needs the turn's lock but not the turn. The rest is in `_write_in_turn`.
        """
        line = self._line
        if isinstance(data, bytearray):  # as are the pieces that `print` writes
            size = int(len(data))
            printed_to: Line | None = line
        else:
            size = int(byte_count(data))
            printed_to = _NO_LINE
        added = False
        lock = turn.lock
        if ON_BOARD and lock.acquire(False):
            more_to_do = True
            try:
                was_last = int(turn.last) == int(get_ident())
                if size <= int(self._quick) and was_last and not turn.next and not behind:
                    added = True
                    turn.printed_to = printed_to
                    if line.add(data, 0, size):
                        self._quick = -1
                    else:
                        more_to_do = False
            finally:
                lock.release()
            if not more_to_do:
                return size
        self._write_in_turn(data, size, printed_to, added)
        return size

    def poll(self) -> None:
        """Flush if that is due by age. Call it while there is nothing to write."""
        self.write(b"")

    def flush(self) -> None:
        """End the record, and return once all that was written would survive a power cut.

        But a callback that has interrupted a call on a log returns at once, and its flush follows.
        """
        if turn.is_mine():
            self._put_off().flushes = True
        else:
            turn.run(self._flush)

    def close(self) -> None:
        """Flush and close. If that raises OSError, make room and call it again."""
        if not turn.is_mine():
            turn.run(self._close)
        elif not self._closing and not self._is_closed():
            self._put_off().closes = self._closing = True

    def ioctl(self, request: int, argument: int) -> int:
        """Serve callers in C."""
        if request == _IOCTL_FLUSH:
            self.flush()
        elif request == _IOCTL_CLOSE:
            self.close()
        else:
            return -_EINVAL
        return 0

    def __enter__(self) -> "Log":
        return self

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        self.close()

    @micropython.viper
    def _write_in_turn(self, data: object, size: int, printed_to: object, added: bool) -> object:
        """In viper, or a callback could come before the turn is taken and split a printed line."""
        if turn.is_mine():  # this is a callback, and it has interrupted a call on a log
            self._put_off().add(data, self._line.piece, self._by_lines)
            return None
        try:
            turn.enter()
            self._quick = -1
            if not added:
                self._write(data, size)
            elif not self._closed:
                self._note(self._writer.attend(False))
            turn.leave(printed_to)
        finally:
            if turn.is_mine():  # Ctrl-C or a short heap has ended the call
                self._line.drop_unfinished()  # its rest will not come, and it would spoil the next
                turn.abandon()

    def _put_off(self) -> Backlog:
        """Return the backlog for a callback's call. It must touch no file and import nothing."""
        if self._closing or self._is_closed():
            raise ValueError("log is closed")
        if self not in behind:
            behind.append(self)
        if not self._incoming:
            self._incoming = Backlog(self._overdue.size() if self._overdue else 0)
        return self._incoming

    def _is_closed(self) -> bool:
        return self._closed or bool(self._token) and is_ousted(self, self.path, self._token)

    # The rest runs inside the turn.

    def _open(self) -> None:
        try:
            self._wake()
            self._writer.recover().tidy()
            self._rest_if_idle()
        except BaseException:
            self._shut()
            raise

    def catch_up(self) -> None:
        """Make the calls that were put off: those left from a failure, and then the newer."""
        self._make_up_for_overdue()
        self._overdue, self._incoming = self._incoming, None
        self._make_up_for_overdue()

    def settle(self) -> None:
        """Store all that it holds, so that it needs nothing of its files as they are now."""
        self.catch_up()
        if not self._closed:
            self._flush()

    def _make_up_for_overdue(self) -> None:
        backlog = self._overdue
        if not backlog:
            return
        self._wake()
        try:
            while backlog.has_data():
                self._writer.make_room()
                within_write = backlog.feed(self._line)
                self._writer.attend(within_write)
        except BaseException:
            backlog.take_back(self._line)
            raise
        if backlog.closes or backlog.flushes:
            self._writer.flush(backlog.closes)
        self._overdue = None
        if backlog.closes:
            self._shut()
        self._rest_if_idle()

    def _write(self, data: object, size: int) -> None:
        """Take a write of any size, whatever state the log is in."""
        printing = isinstance(data, bytearray)
        start = 0
        try:
            goes_on_with_line = printing and turn.printed_to is self._line and turn.is_printing()
            if not goes_on_with_line:
                self.catch_up()
            self._check_open()
            while start < size or not start:
                self._wake()
                self._writer.make_room()
                self._writer.tell_of_loss()
                self._line.add(data, start, size)
                start += self._line.piece
                self._note(self._writer.attend(start < size))
        except (OSError, RuntimeError):
            # A write that took nothing can be made again, so the record's start stays for it.
            # `print` cannot be taken up again in the middle, and nor can a write that is half in.
            if printing or start:
                self._line.drop_unfinished()
            turn.abandon()  # here, as `_write_in_turn` would drop the record in either case
            raise

    def _note(self, is_ready: bool) -> None:
        """Let the next write take the short way, if the line is ready for it."""
        if is_ready and not self._overdue:
            self._quick = self._line.piece
        self._rest_if_idle()

    def _flush(self) -> None:
        self.catch_up()
        self._check_open()
        self._wake()
        self._writer.flush(False)
        self._writer.tell_of_loss()
        self._rest_if_idle()

    def _close(self) -> None:
        try:
            self._closing = True
            self.catch_up()
            if opened.get(self.path) is self:
                self._quick = -1
                self._writer.flush(True)
                self._writer.tell_of_loss()
            self._shut()
        finally:
            self._closing = self._closed  # after a failure, it takes calls again

    def _shut(self) -> None:
        self._quick = -1
        self._closed = True
        self._writer.let_go()
        if opened.get(self.path) is self:
            del opened[self.path]
        if self._token and claims.get(self.path) is self._token:
            claims[self.path] = None

    def _check_open(self) -> None:
        if self._is_closed():
            raise ValueError("log is closed")

    def _wake(self) -> None:
        """Get ready to hold records."""
        self._quick = -1
        if not self._token or self.path not in claims:
            self._writer.let_go()  # other logs may have written since its claim was forgotten
            self._claim_path()
        opened[self.path] = self

    def _rest_if_idle(self) -> None:
        if opened.get(self.path) is self and not self._overdue and self._writer.is_idle():
            self._quick = -1
            del opened[self.path]

    def _claim_path(self) -> None:
        """Close any earlier log of the path. If its records cannot be stored, this raises."""
        paths = spellings(self.path)
        token = claim(paths)
        for log in behind + list(opened.values()):
            if isinstance(log, Log) and log is not self and log._token and log.path in paths:
                log._give_way(self._wipes and not self._token)
        self._token = token
        # Let go of logs that the program may have dropped, as when it opens one for each day.
        if len(opened) > 1:
            for log in list(opened.values()):
                log._flush_if_whole()

    def _give_way(self, wiped: bool) -> None:
        if wiped:
            self._overdue = self._incoming = None
            self._shut()
            return
        try:
            self._close()
        except BaseException:
            claims[self.path] = self._token
            raise

    def _flush_if_whole(self) -> None:
        try:
            if not self._line.unfinished():
                self.catch_up()
                if not self._closed:
                    self._writer.flush(False)
                    self._rest_if_idle()
        except OSError:
            pass  # its own next call meets the error again, and raises it
