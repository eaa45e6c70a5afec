"""What a log does with the less usual writes: other buffers, and records that do not end soon."""

from . import load, time
from .port import Any, as_bytes, byte_count, const, micropython, ptr8

_PHASE = const(0)
_HAVE = const(1)
_PUSHED = const(2)
_BEGUN = const(3)
_HOLDS = const(4)
_WHOLE = const(6)
_SLACK = const(7)
_SPACE = const(8)
_UNIT = const(10)
_FLUSH_MS = const(12)
_SPOOL_LIMIT = const(13)
_TAKING = const(0)
_PUSHING = const(2)
_MASK = const(0x3FFFFFFF)
_TAB = const(9)


def measured(log: Any, data: Any) -> Any:
    """Return `data` in a form that viper reads, and its size in bytes."""
    try:
        data = as_bytes(data)
        return data, byte_count(data)
    except TypeError:
        log.done = 0
        raise


def is_text(log: Any) -> bool:
    """Tell whether the log's line ends in the start of a line of text."""
    line, cells = log.line, log.cells
    for at in range(cells[_WHOLE], cells[_HAVE]):
        if line[at] < _TAB:
            return False
    return cells[_HAVE] > cells[_WHOLE] and not cells[_UNIT]


def attend(log: Any, asked: int, left: int) -> bool:
    """End the unfinished record if that is `asked` for or overdue, or else make room for more.

    A flush asks with 1 and a close with 2. The write has `left` bytes to go. Tell whether the
    log must be flushed at once.
    """
    cells = log.cells
    if cells[_WHOLE]:
        _push(log, cells[_WHOLE], 0)
    if cells[_UNIT] > 1:
        _attend_sized(log, asked)
        return asked > 0
    have, pushed = cells[_HAVE], cells[_PUSHED]
    if not pushed:
        log.begun = cells[_BEGUN]
    # Data with no line ends must not wait for ever.
    stale = not left and time.ticks_ms() - log.begun & _MASK >= max(cells[_FLUSH_MS], 1000)
    if asked or stale or pushed + have >= log.longest:
        _push(log, have, 0)
    elif have >= cells[_SPACE] and (pushed or not is_text(log) or not _widen(log, have)):
        _push(log, have, pushed + have)
        # If the spool cannot grow to hold the rest, a flush within the record loses least.
        return log.store.spool.tell() >= cells[_SPOOL_LIMIT] and not _widen(log, 0)
    return asked > 0


def _attend_sized(log: Any, asked: int) -> None:
    """Records of one size end by their count of bytes, or at the close, and never by a flush."""
    cells = log.cells
    rest = (cells[_PUSHED] + cells[_HAVE]) % cells[_UNIT]
    if cells[_HAVE] > rest:
        _push(log, cells[_HAVE] - rest, 0)
        if rest and asked == 1 and getattr(log.store, "overdue", False):
            log.commit(load("log").FLUSH)  # the store waits for the end of a record
            log.resume(0)
    if asked or cells[_HAVE] >= cells[_SPACE]:
        _push(log, cells[_HAVE], rest * (asked < 2))


def _push(log: Any, count: int, unfinished: int) -> None:
    """Give the store the line's first `count` bytes."""
    cells, line = log.cells, log.line
    left = cells[_HAVE] - count
    cells[_PHASE] = _PUSHING
    log.put(line, 0, count)
    _move(line, 0, count, left)
    cells[_HOLDS] += count
    cells[_HAVE] = left
    cells[_WHOLE] = cells[_SLACK] = 0
    cells[_PUSHED] = unfinished
    cells[_PHASE] = _TAKING


@micropython.viper
def _move(line: ptr8, at: int, gap: int, end: int):
    while end - at:
        line[at] = line[at + gap]
        at += 1


def _widen(log: Any, count: int) -> bool:
    """Add up to `count` bytes to the line, and make the spool hold it. Tell whether that fitted."""
    cells = log.cells
    spool = log.store.spool
    at = spool.tell()
    count = min(count, log.longest - cells[_SPACE])
    try:
        if not log.journal:  # whose spool fails cleanly
            spool.seek(max(at, log.spool_limit) + 1024 + (count and cells[_SPACE] + count) * 9 // 8)
            spool.write(b"\0")
        if count:
            log.line = log.line + bytes(count)
            cells[_SPACE] += count
    except MemoryError:
        return False
    finally:
        spool.seek(at)
    return True
