"""What a log does for the other users of logs: callbacks, readers and earlier logs.

All of it runs inside the turn that log.py describes.
"""

from . import get_ident, load
from . import log as logs
from .port import Any, const

_HAVE = const(1)
_PUSHED = const(2)
_WHOLE = const(6)
_THREAD = const(0)
_PLACE = const(1)
_LATE = const(3)
_MASK = const(0x3FFFFFFF)
_CLAIMS = const(16)


def before(log: Any, data: Any) -> None:
    """Make the calls that `log` put off, unless they would land in a line that is being printed."""
    if not (type(data) is bytearray and data and load("records").is_text(log)):
        _catch_up(log)


def after(log: Any, printing: int) -> None:
    """Make the calls that any log has put off, as a call on `log` ends."""
    for other in list(logs.behind):
        try:
            if not (printing and other is log and load("records").is_text(log)):
                _catch_up(other)
        except Exception:
            pass  # it all stays in that log, whose next call raises
    logs.turn[_LATE] = bool(logs.behind)


def alone(function: Any, arguments: Any) -> Any:
    """Make a reader's call inside the turn, and then the calls that were put off meanwhile."""
    me = get_ident() & _MASK
    place = logs.turn[_PLACE] * (logs.turn[_THREAD] == me)
    try:
        logs.enter()
        return function(*arguments)
    finally:
        if logs.turn[_THREAD] == me:
            try:
                if logs.turn[_LATE] and not place:
                    after(None, 0)
            finally:
                logs.turn[_PLACE] = place


def _catch_up(log: Any) -> None:
    data, asked = log.waiting, log.asked
    try:
        if data:
            data, asked, log.waiting = log.waiting, log.asked, b""
            try:
                _replay(log, data)
            except BaseException:
                if log.done is not None:
                    log.waiting, log.done = data[log.done :] + log.waiting, None
                raise
        if asked:
            log.asked &= ~asked | bool(log.waiting)  # later data may have a flush of its own
            _replay(log, logs.CLOSE if asked >> 1 else logs.FLUSH)
    except ValueError:  # it is closed
        log.waiting, log.asked = b"", 0
        raise
    finally:
        # With no jump, so that no callback comes between the test and what follows from it.
        (logs.behind.discard, logs.behind.add)[bool(len(log.waiting) + log.asked)](log)


def _replay(log: Any, data: Any) -> None:
    logs.replayed = data
    logs.Log.write(log, data)


def make_way(path: str) -> None:
    """Close any earlier log of `path`, and let go of logs that a program may have dropped."""
    for other in list(logs.claims):
        if other.lower() == path.lower():
            if other == path or load("storage.names").same_log(other, path):
                _close(other)
    # A log that is flushed leaves `opened`, and is then freed like a file that nobody closed.
    if len(logs.opened) > 1:
        for log in list(logs.opened.values()):
            try:
                if log.cells[_HAVE] == log.cells[_WHOLE] and not log.cells[_PUSHED]:
                    _replay(log, logs.FLUSH)
            except OSError:
                pass  # its own next call raises
    if len(logs.claims) >= _CLAIMS:
        for other in list(logs.claims):
            if other not in logs.opened:
                del logs.claims[other]


def _close(path: str) -> None:
    log = logs.opened.get(path)
    if log:
        try:
            _catch_up(log)
            _replay(log, logs.CLOSE)
        except (OSError, ValueError):
            log.release()
    logs.claims[path] = None
