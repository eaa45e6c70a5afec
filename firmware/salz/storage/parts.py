"""A log's files. The first is `path`, and then come `path.000001`, `path.000002` and so on.

Nothing is ever renamed or rewritten, so a power cut at any step leaves a whole log.
"""

import os

from ..compressor import with_range
from ..port import Any, const

_ENOENT = const(2)
_ENOSPC = const(28)


def part_name(path: str, number: int) -> str:
    return "%s.%06d" % (path, number) if number else path


def part_numbers(name: str, names: Any) -> "list[int]":
    """Return the numbers, oldest first, of the log `name` in a folder that holds `names`."""
    found = []
    for other in names:
        digits = other[len(name) + 1 :]
        number = int(digits) if digits.isdigit() else 0
        if other == part_name(name, number):
            found.append(number)
    return sorted(found)


def _remove(name: str) -> None:
    try:
        os.remove(name)
    except OSError as error:
        if error.errno != _ENOENT:
            raise


class Parts:
    """Appends whole blocks to the newest part, and keeps the total within `cap`."""

    def __init__(self, path: str, cap: Any, target: Any, fresh: bool) -> None:
        """A part is full at `target` bytes. Both may be None. `fresh` deletes the log first."""
        self._path = path
        self._cap = cap
        self._target = target
        self._buffer = bytearray(128)
        self._file: Any = None
        cut = path.rfind("/") + 1
        names = os.listdir(path[: cut - 1] or "/") if cut else os.listdir()
        self._older = []  # (name, size), oldest first
        self._number = 0
        for number in part_numbers(path[cut:], names):
            name = part_name(path, number)
            if fresh:
                os.remove(name)
            else:
                self._older.append((name, os.stat(name)[6]))
                self._number = number
        self._size = self._older.pop()[1] if self._older else 0  # committed in the newest part
        self._before = sum(size for _, size in self._older)
        if self.full():
            self.rotate()
        self._open()

    def full(self) -> bool:
        return bool(self._target) and self._size >= self._target

    def rotate(self) -> None:
        self.close()
        self._older.append((part_name(self._path, self._number), self._size))
        self._before += self._size
        self._number += 1
        self._size = 0

    def store(self, spool: Any) -> bool:
        """Commit the spool, up to its position, and rewind it. It is safe to call again.

        Returns False if the part has been changed by others, and so the spool was of no use.
        """
        count = spool.tell()
        while self._cap and self._older and self._before + self._size + count > self._cap:
            _remove(self._older[0][0])
            self._before -= self._older.pop(0)[1]
        try:
            # A try that failed may have left some of the spool in the file, or all of it.
            done = 0 if self._file else self._open() - self._size
            fits = 0 <= done <= count
            if fits:
                self._append(spool, done, count)
                done = count
            count = 0
            spool.seek(0)
            self._size += done
            return fits
        except BaseException:
            # After a failed write, littlefs reports success for flushes that commit nothing.
            spool.seek(count)
            self.close()
            raise

    def close(self) -> None:
        file = self._file
        self._file = None
        try:
            if file:
                file.close()
        except OSError:
            pass  # all that was committed is safe, and store() measures the rest

    def _open(self) -> int:
        name = part_name(self._path, self._number)
        self._file = open(name, "ab")
        self._ranged = with_range(self._file)
        return os.stat(name)[6]

    def _append(self, spool: Any, done: int, count: int) -> None:
        spool.seek(done)
        while done < count:
            size = min(spool.readinto(self._buffer), count - done)
            if self._ranged.write(self._buffer, 0, size) != size:
                raise OSError(_ENOSPC)
            done += size
        self._file.flush()
