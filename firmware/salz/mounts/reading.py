"""A Position is where one of a mount's files stands for reading."""

from ..runtime.features import require
from ..runtime.port import TYPE_CHECKING, const
from ..storage import disk
from ..storage.snapshot import Snapshot
from ..storage.spans import size_of_log
from ..storage.turn import turn

if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import TypeVar

    from ..decoding.log_reader import LogReader
    from .appender import Appender
    from .mount import Mount

    Result = TypeVar("Result")

_EINVAL = const(22)
_READ_ON = const(4096)  # a seek of so many bytes ahead reads on


class Position:
    """`with position as reader` gives what reads on from there."""

    def __init__(self, mount: "Mount", appender: "Appender", text: bool, at_end: bool) -> None:
        self._mount = mount
        self._appender = appender
        self._path = appender.path
        self._text = text
        self._reader: LogReader | None = None
        self._before = 0  # the last read
        self._snapshot: Snapshot | None = None
        self._offset = self._size() if at_end else 0  # less what the reader has given

    def keep_to(self, snapshot: "Snapshot | None") -> None:
        """Read the log as it was then, as a plain file that is only read ends where it did."""
        self._snapshot = snapshot

    def tell(self) -> int:
        return self._offset + (self._reader.given() if self._reader else 0)

    def is_at_end(self) -> bool:
        return self.tell() == self._size()

    def seek(self, offset: int, whence: int) -> int:
        now = self.tell()
        if whence:
            offset += now if whence == 1 else self._size()
        if offset < 0:
            raise OSError(_EINVAL)
        if self._reader and now <= offset <= now + _READ_ON:
            self._reader.pass_over(offset - now, False)
        if self.tell() != offset:
            self._reader, self._offset = None, offset
        return offset

    def __enter__(self) -> "LogReader":
        if self._path != self._appender.path:  # it has been renamed
            self._offset, self._reader, self._snapshot = self.tell(), None, None
            self._path = self._appender.path
        reader = self._reader
        if not reader:
            require("reading")
            from ..decoding.starts import reader_before

            text, skips = self._text, self._mount.skips_gaps
            reader, rest = self._of_log(lambda log: reader_before(log, self._offset, text, skips))
            reader.pass_over(rest, False)
            self._reader, self._offset = reader, self._offset - reader.given()
        self._before = self.tell()
        return reader

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        """To a program that knows only files, a gap is an I/O error. The next call reads on."""
        if kind is ValueError:
            raise OSError(disk.EIO, str(error))
        if kind and kind is not UnicodeError:
            self._reader, self._offset = None, self._before  # it is spent, so another takes over

    def _size(self) -> int:
        return self._of_log(size_of_log)

    def _of_log(self, call: "Callable[[Snapshot], Result]") -> "Result":
        path = self._appender.path
        try:
            if self._snapshot and self._snapshot.path == path:
                return call(self._snapshot)
        except disk.Changed:
            self._snapshot = None
        self._mount.settle(path)
        return turn.run(lambda: call(Snapshot(path)))
