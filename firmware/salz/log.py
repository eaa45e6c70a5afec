"""The logger behind salz.open: takes calls in turn, cuts records, and decides when to flush.

    write -> line -> store (storage/spool.py, or journal.py) -> flash

The line holds a record until it is whole, so that one that is cut short can be dropped alone. It
also holds a few whole ones, until they would make work for the store.

All logs share one turn, since two cores must not be in the filesystem at once. It belongs to a
thread, which comes and goes without a lock: it sets _PLACE and then looks at _NOTICE. Another
thread gives notice, lets that store arrive, waits for the place to be free, and makes a new turn.
A callback that finds its own thread inside cannot wait, so its call is put off for sharing.py.

Ctrl-C and callbacks land wherever bytecode jumps. So a step either is safe to do again, or has no
jump. Under CPython they land anywhere, and the state _PUSHING then gives up what was not yet
flushed rather than risk writing it wrong.
"""

from . import ON_BOARD, IOBase, array, get_ident, in_range, load, lock, os, time

if not ON_BOARD:
    from .port import Any, const, micropython, ptr8, ptr32

# The states of a log.
_TAKING = const(0)  # the log is in `opened`, and its store is ready
_RESTING = const(1)  # all whole records are on flash
_PUSHING = const(2)  # the store is being given the line, and may have only part of it
_STORING = const(3)  # a commit has begun and not finished
_UNOPENED = const(4)  # it has no store
_SHUT = const(5)

# Cells of a log.
_PHASE = const(0)  # its state
_HAVE = const(1)  # bytes in the line
_PUSHED = const(2)  # bytes of the unfinished record that the store has
_BEGUN = const(3)  # when the unfinished record began
_HOLDS = const(4)  # bytes that the store has not flushed
_FLUSHED = const(5)  # when it last did
_WHOLE = const(6)  # bytes in the line that are whole records
_SLACK = const(7)  # fewer than this make no work for the store
_SPACE = const(8)  # the line has room for a piece more while it has less than this
_PIECE = const(9)  # the most that goes into the line at once
_UNIT = const(10)  # a record ends with a write that makes it a multiple of this; 0 for lines
_FLUSH_BYTES = const(11)
_FLUSH_MS = const(12)
_SPOOL_LIMIT = const(13)

# Cells of the turn, and its places. The thread must leave once the notice exceeds its place.
_THREAD = const(0)
_PLACE = const(1)
_NOTICE = const(2)
_LATE = const(3)  # calls may have been put off
_IN_PRINT = const(1)  # between two pieces of a line
_INSIDE = const(2)
_ABSENT = const(3)  # the turn is another thread's

_MASK = const(0x3FFFFFFF)  # ticks_ms wraps here, or at a multiple

opened: Any = {}  # by path, the logs that have unflushed data. The host closes them before a reset.
claims: Any = {}  # by path, a token of the newest log, for the last few paths
behind: Any = set()  # logs with calls that were put off
replayed: Any = ...  # the data of such a call, as it is made at last
turn = array("I", (get_ident() & _MASK, 0, 0, 0))

# Writing one of these asks for what it names.
FLUSH = bytearray()
CLOSE = bytearray()

# A module's own names are found several times faster than the builtins.
_bytes = bytes
_bytearray = bytearray
_len: Any = len
_ticks = time.ticks_ms if ON_BOARD else lambda: time.ticks_ms()
_str = ON_BOARD and str


def enter() -> None:
    """Wait for the turn, and go inside."""
    global turn
    me = get_ident() & _MASK
    waited = 0
    while True:
        old = turn
        if old[_THREAD] == me:
            place, old[_PLACE] = old[_PLACE], _INSIDE
            if old[_NOTICE] <= place:
                return
            old[_PLACE] = 0
            time.sleep_ms(2)  # the thread that gave notice goes first
        # Another thread has 100 ms to end a line that it is printing.
        with lock:
            notice = old[_NOTICE] = max(old[_NOTICE], 1 + (waited > 100))
        time.sleep_us(50)
        if old[_PLACE] < notice:
            new = array("I", (me, _INSIDE, 0, old[_LATE]))
            with lock:
                turn = (turn, new)[turn is old]
        else:
            time.sleep_ms(1)
            waited = (waited + 1) * (turn is old)


class Log(IOBase):
    """A compressed log on flash. See docs/logging.md. Its store reads the public attributes."""

    store: Any
    closing = False
    done: Any = None  # the bytes that a write had taken, if the store or its type stopped it
    waiting: Any = b""  # the data of calls that were put off,
    asked = 0  # and whether any was a flush (1) or a close (2)

    def __init__(
        self,
        path: str,
        mode: str = "a",
        max_bytes: "int | None" = None,
        flush_bytes: "int | None" = 4096,
        flush_ms: "int | None" = 60_000,
        lines: bool = True,
        header: Any = None,
        min_free: "int | None" = None,
        journal: int = False,
        **options: Any,
    ) -> None:
        unit = options and load("settings").unit_for_log(options) or not lines
        if type(path) is not str:
            raise TypeError("path must be a str")
        if mode not in ("a", "ab", "at", "w", "wb", "wt"):
            raise ValueError("mode must be 'a' or 'w'")
        in_range("min_free", min_free or 0, 0, 1 << 40)
        age = _MASK if flush_ms is None else in_range("flush_ms", flush_ms, 0, 86_400_000)
        size = 1 << 24 if flush_bytes is None else in_range("flush_bytes", flush_bytes, 1, 1 << 24)
        batch = 32768 if journal is True else in_range("journal", journal or 0, 0, 1 << 20)
        share = 1 << 24
        if max_bytes is not None:
            # A part, with a header, a block and a record more at their worst, must fit the cap.
            worst = 4 if options.get("format") == "lz77" else 1
            room = in_range("max_bytes", max_bytes, max(1000 * worst, 16 * unit), 1 << 40) // worst
            share = min(room // (16 if journal else 5), share)
            batch = min(batch, room // (8 if journal is True else 4))
        self.header = b"" + (header.encode() if type(header) is str else header or b"")
        in_range("header's size", len(self.header), 0, min(share, 65535))
        self.path = path if path[:1] == "/" else os.getcwd().rstrip("/") + "/" + path
        if "/." in self.path or "//" in self.path + "/" or not ON_BOARD:
            self.path = load("storage.names").absolute(path)
        self.fresh = mode[0] == "w"
        self.options = options
        self.max_bytes = max_bytes
        self.min_free = min_free
        self.journal = batch
        self.longest = longest = min(share, 4096)
        self.spool_limit = limit = min(batch or max(size // 4, 512), 4096)
        piece = min(256, longest // 2)
        self.cells = array("I", bytes(4 * _SPACE))
        self.cells += array("I", (piece, piece, unit, min(size, share), age, limit))
        self.cells[_PHASE] = _UNOPENED
        self.line: Any = bytearray(2 * piece)
        self.flush()

    @micropython.viper
    def write(self, data: object) -> int:
        """Log a buffer, or a str as UTF-8, and return its size in bytes.

        Each turn of the loop takes a piece, which lies within one record. Bytecode is a hundred
        times slower and viper ten times larger, so only what most writes need is here. On Xtensa,
        a `try` must end within 2 KiB, and this one nearly fills that.
        """
        # Measure the usual kinds of data.
        kind = data.__class__
        printing = 0  # print passes its pieces as bytearrays
        size = -1
        if kind is _bytearray:
            printing = _IN_PRINT
            size = int(_len(data))
        elif kind is _bytes:
            size = int(_len(data))
        elif kind is _str:  # whose length counts characters
            size = int(_len(data))
            source = ptr8(data)
            counted = 0
            while size - counted:
                if 191 - source[counted] >> 8:
                    size += (source[counted] >> 4) - 12 or 1
                counted += 1

        mine = ptr32(turn)
        place = _ABSENT if int(get_ident()) & _MASK ^ mine[_THREAD] else mine[_PLACE]
        try:
            # Go inside.
            base = 0
            if not place >> 1:
                mine[base + _PLACE] = _INSIDE
                if place - mine[_NOTICE] >> 8:
                    mine[base + _PLACE] = 0
                    place = _ABSENT
            if place >> 1 | mine[_LATE]:
                if count := self.arrive(data, place):
                    return int(count) - 1
                mine = ptr32(turn)
            if size >> 30:
                data, count = load("records").measured(self, data)
                size = int(count)
            source = ptr8(data)
            cells = ptr32(self.cells)
            done = 0
            while True:
                if cells[_PHASE]:
                    self.resume(done)
                now = int(_ticks()) & _MASK
                have = cells[_HAVE]
                whole = cells[_WHOLE]
                if not have - whole:
                    cells[base + _BEGUN] = now

                # Copy a piece. Text that comes in chunks has its line ends inside the writes.
                piece = cells[_PIECE]
                cutter = 10 if (piece - size | piece - 1 - have + whole) >> 30 else 256
                stop = done + piece
                line = ptr8(self.line)
                byte = 0
                while size - done and stop - done and byte - cutter:
                    byte = line[have] = source[done]
                    have += 1
                    done += 1
                cells[base + _HAVE] = have
                unfinished = byte - 10 if size else have - whole | cells[_PUSHED]
                if size and cells[_UNIT]:
                    unfinished = size - done or (have + cells[_PUSHED]) % cells[_UNIT]

                # Give the store whole records, a few at a time. `calm` is below 0 if more is due.
                calm = cells[_FLUSH_MS] - 1 - (now - cells[_FLUSHED] & _MASK) | size - 1
                if unfinished:
                    calm |= cells[_SPACE] - 1 - have
                else:
                    calm |= cells[_FLUSH_BYTES] - 1 - cells[_HOLDS] - have
                    # The line should keep room for one more record like this one.
                    if (calm | cells[_SLACK] - 1 - have | piece + whole - have - have - 32) >> 30:
                        calm |= int(self.push())
                    cells[base + _WHOLE] = cells[_HAVE]
                    cells[base + _PUSHED] = 0
                if calm >> 30:
                    self.attend(data, size - done)
                if not size - done:
                    break

            # Leave. Others should let a line that is being printed end.
            if place - _INSIDE:
                printing = unfinished and size and printing
                rounds = 4  # callbacks that keep coming will call again, and must not hold this one
                while mine[_LATE] and rounds:
                    load("sharing").after(self, printing)
                    rounds -= 1
                mine[base + _PLACE] = printing
            place = _INSIDE
        finally:
            if place - _INSIDE:
                self.fail(data)
        return size

    @micropython.viper
    def push(self) -> int:
        """Give the store the line, which is whole records. Return below 0 if its spool is full."""
        cells = ptr32(self.cells)
        base = 0
        cells[base + _PHASE] = _PUSHING
        cells[base + _SLACK] = int(self.put(self.line, 0, cells[_HAVE]))
        cells[base + _HOLDS] = cells[_HOLDS] + cells[_HAVE]
        cells[base + _HAVE] = cells[base + _WHOLE] = 0
        cells[base + _PHASE] = _TAKING
        return cells[_SPOOL_LIMIT] - 1 - int(self.store.spool.tell())

    def poll(self) -> None:
        """Flush if that is due by age. Call it while there is nothing to write."""
        self.write(b"")

    def flush(self) -> None:
        """End the record, and return once all that was written would survive a power cut."""
        self.write(FLUSH)

    def close(self) -> None:
        """Flush and close. If that raises OSError, make room and call it again."""
        try:
            self.closing = True
            self.write(CLOSE)
        except BaseException as error:
            self.closing = self.cells[_PHASE] == _SHUT
            if not self.closing or type(error) is not ValueError:
                raise

    def ioctl(self, request: int, argument: int) -> int:
        """Serve flush (1) and close (4) for callers in C."""
        if request == 4:
            self.close()
        return self.write(FLUSH) if request == 1 else 0 if request == 4 else -22

    def __enter__(self) -> Any:
        return self

    def __exit__(self, *error: Any) -> None:
        self.close()

    def arrive(self, data: Any, place: int) -> int:
        """Go inside from `place`. Or else put the call off, and return its size plus 1."""
        global replayed
        if place != _INSIDE:
            enter()
            if turn[_LATE]:
                load("sharing").before(self, data)
        elif data is replayed:
            replayed = ...
        else:
            # It may have come in the middle of a call to the filesystem, so it imports nothing.
            if self.closing and data is not CLOSE or self.is_ousted():
                raise ValueError("log is closed")
            copy = b"" + (data if ON_BOARD else load("port").as_bytes(data))
            waiting = self.waiting = self.waiting or bytearray()
            # A line that has begun gets some room to end.
            if len(waiting) + len(copy) > (8192 if waiting[-1:] in (b"", b"\n") else 9216):
                raise OSError(105)  # ENOBUFS
            waiting += copy
            self.asked |= (data is FLUSH) | (data is CLOSE) << 1
            turn[_LATE] = 1
            behind.add(self)
            return len(copy) + 1
        return 0

    def is_ousted(self) -> bool:
        """A resting log cannot be reached when its path is opened again, so it looks for itself."""
        return (
            self.cells[_PHASE] == _RESTING
            and opened.get(self.path) is not self
            and claims.get(self.path, self.token) != self.token
        )

    def resume(self, done: int) -> None:
        """Get ready for data, and finish what a full disk or an interrupt cut short."""
        cells = self.cells
        path = self.path
        self.done = done
        if cells[_PHASE] == _SHUT or self.is_ousted():
            self.release()
            raise ValueError("log is closed")
        if cells[_PHASE] == _UNOPENED or path not in claims:  # others may have written since
            if claims:
                load("sharing").make_way(path)
            self.store = load("journal" if self.journal else "storage.opening").open_store(self)
            self.put = self.store.put
            cells[_FLUSHED] = _ticks() & _MASK
            claims[path] = self.token = object()
        elif cells[_PHASE] == _STORING:
            self.commit(FLUSH)
        elif cells[_PHASE] == _PUSHING:
            self.store.discard()
            cells[_HAVE] = cells[_WHOLE] = cells[_PUSHED] = cells[_HOLDS] = 0
        cells[_PHASE] = _RESTING
        cells[_SLACK] = 0
        opened[path] = self
        self.store.prepare()
        cells[_PHASE] = _TAKING
        self.done = None

    def attend(self, data: Any, left: int) -> None:
        """Flush if that is due or `data` asks for it. The write has `left` bytes to go."""
        cells = self.cells
        due = asked = (data is FLUSH) | (data is CLOSE) << 1
        if cells[_HAVE] or cells[_PUSHED]:
            due = load("records").attend(self, asked, left)
        if not (due or cells[_PUSHED]) and cells[_HOLDS]:
            due = (
                cells[_HOLDS] >= cells[_FLUSH_BYTES]
                or _ticks() - cells[_FLUSHED] & _MASK >= cells[_FLUSH_MS]
                or self.store.spool.tell() >= cells[_SPOOL_LIMIT]
            )
        if due:
            self.commit(data)

    def commit(self, cause: Any) -> None:
        cells = self.cells
        try:
            cells[_PHASE] = _STORING
            self.store.commit(cause is CLOSE)
        except (OSError, MemoryError):
            if cause is FLUSH or cause is CLOSE:
                raise
            return  # the record is safe in the store; the next call raises, and takes none
        cells[_FLUSHED] = _ticks() & _MASK
        cells[_HOLDS] = 0
        cells[_PHASE] = _RESTING
        if cause is CLOSE:
            self.release()
        elif not cells[_HAVE]:
            del opened[self.path]

    def fail(self, data: Any) -> None:
        """Drop the unfinished record if the rest of it will not come: it would spoil the next."""
        cells = self.cells
        try:
            enter()
            if cells[_PHASE] == _PUSHING and cells[_HAVE] and ON_BOARD:
                # It was a MemoryError. The store took nothing, or knows that it is broken.
                cells[_PHASE] = _RESTING
                cells[_HAVE] = cells[_WHOLE]
            if (type(data) is bytearray or self.done != 0) and data:
                cells[_HAVE] = cells[_WHOLE]
                if cells[_PUSHED] and cells[_PHASE] < _PUSHING:
                    cells[_PHASE] = _PUSHING
        finally:
            self.done = None
            turn[_PLACE] *= turn[_THREAD] != get_ident() & _MASK

    def release(self) -> None:
        self.cells[_PHASE] = _SHUT
        self.closing = True
        if opened.get(self.path) is self:
            del opened[self.path]
        self.store.close()
