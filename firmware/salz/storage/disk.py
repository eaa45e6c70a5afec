"""The one module that opens, closes, lists and deletes files. Call it only inside the turn.

A file that is left open is a danger: whenever it is closed, if only by its finaliser, it sets the
file back to the size that it knew. So each function here closes what it opens before it returns.

A Write that fails may be unable to. It then stays in `_unfinished`, with its open file, and is
finished before anything else touches that file: by whichever function here is next given its name.
A log with such a Write cannot close, and the host closes it before a reset.
"""

import gc

from ..runtime.port import TYPE_CHECKING, const, os
from ..runtime.shield import shielded
from ..runtime.stack import TO_USE_FILES, check_stack
from .names import folder_of

if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import BinaryIO

ENOENT = const(2)
EIO = const(5)
ENOSPC = const(28)
_ENOTDIR = const(20)
_EINVAL = const(22)
_ENAMETOOLONG = const(36)

FOLDER = const(0x4000)
_FILE = const(0x8000)
_AT_EACH_END = const(64)  # bytes at each end of a file that tell what it is
_SECTOR = const(512)
_INLINE = const(1024)  # littlefs may keep a file of up to this size inside its folder
_SURELY_INLINE = const(64)  # with blocks of 512 bytes or more

_unfinished: "dict[str, Write]" = {}  # by name in lower case, as FAT ignores case
_abandoned: "list[BinaryIO]" = []  # open on a card that has gone; closing would spoil the next
_is_littlefs_type: "dict[type, bool]" = {}  # of file objects; the answer takes long to get
_block_sizes: "dict[str, int]" = {}  # by folder; so does this one


class Changed(Exception):
    """A file is not as it was left: it has been deleted or altered, or the card is another."""


def meddling(error: "Changed | None") -> OSError:
    """Return what a program is told if a file changes again, as soon as it is taken up."""
    return OSError(EIO, "something else is writing to %s" % error)


class Write:
    """Makes a file of `at` bytes end with `data`. It is safe to do any number of times.

    With `at` 0, it makes the file if need be. It then keeps what the file has unless it `replaces`.

    An attempt that            closes the file    and `run` then
    stores the data            yes                returns True
    finds the disk full        yes                returns False
    finds the file changed     yes                raises Changed
    meets any other error      no                 tries once more, and then raises it

    The next attempt begins by closing a file that was left so.
    """

    def __init__(
        self, name: str, at: int, data: "bytes | bytearray", replaces: bool = False
    ) -> None:
        self.name = name
        self.at = at
        self.data = data
        self.end = at + len(data)
        self._key = name.lower()  # in `_unfinished`
        self._replaces = replaces
        self._file: BinaryIO | None = None
        self._fitted = False
        self.under_way = False

    def run(self) -> bool:
        """Ctrl-C gets a second try too, or half of the data might stay."""
        if _unfinished.get(self._key) is not self:
            _finish_earlier(self.name)
            _unfinished[self._key] = self
        attempt = shielded(self._attempt)
        try:
            self.under_way = True
            attempt()
        except OSError:
            attempt()
        except KeyboardInterrupt as interrupt:
            try:
                attempt()
            finally:
                raise interrupt
        finally:
            self.under_way = False
        return self._fitted

    def fits(self) -> bool:
        """FAT would keep the piece of the data that fitted, so ask this before `run`."""
        count = len(self.data)
        if not blocks_added(self.at, count, _SECTOR) or not is_fat(self.name):
            return True
        block, _, free = space(folder_of(self.name))
        return free >= blocks_added(self.at, count, block)

    def _attempt(self) -> None:
        try:
            with Access(self.name):
                if self._file:
                    self._put_away_leftover(self._file)
                if not self.at and not self._replaces:
                    self._create()
                most = min(self.end, _INLINE)
                may_be_small = self.at <= most and not self._replaces
                data = self._open(_small_on_littlefs(self.name, most) if may_be_small else None)
                if self._file and self._file.write(data) != len(data):
                    raise OSError(ENOSPC)
                self._end()
            self._fitted = True
        except Changed:
            self._end()
            raise
        except OSError as error:
            if error.errno == ENOENT and self.at:
                self._end()
                raise Changed(self.name)
            # littlefs says that a name is too long if there is no room for it.
            if error.errno != ENOSPC and (error.errno != _ENAMETOOLONG or len(self.name) > 255):
                raise
            self._end()
            self._fitted = False

    def _end(self) -> None:
        self._close()
        _unfinished.pop(self._key, None)

    def _create(self) -> None:
        """It is made empty, or FAT would keep the piece of `data` that came before an error."""
        if _size(self.name) < 0:
            self._file = open(self.name, "ab")
            self._close()

    def _open(self, contents: "bytes | None") -> "bytes | bytearray":
        """Set `_file`, unless the file has all the data already. Return what to write to it.

        A file whose `contents` are given is written anew, and any other is added to.
        """
        if self._replaces:
            self._file = open(self.name, "wb")
            return self.data
        if contents is None:
            self._file = open(self.name, "r+b")
            self._seek(self._file)
            return self.data
        stored = contents[self.at :]  # by an earlier attempt
        if len(contents) < self.at or stored != self.data[: len(stored)]:
            raise Changed(self.name)
        if len(stored) < len(self.data):
            self._file = open(self.name, "wb")
            self._file.write(contents[: self.at])  # apart, as so few bytes need no block
        return self.data

    def _put_away_leftover(self, file: "BinaryIO") -> None:
        """Close the file that a failed attempt left open, in a way that does no harm."""
        size = _size(self.name)
        if size < 0 or not self._replaces and not self.at <= size <= self.end:
            _abandoned.append(file)
            self._file = None
        elif size == self.at and _is_littlefs(self.name):
            # An exception inside littlefs can garble an open file, and closing would store that.
            # The disk is still right, so the whole file is first written anew from there.
            try:
                # One that has taken nothing has no hold on its block, which may be another's now.
                if self.at or file.tell():
                    file.seek(self.end + 1)  # which empties its cache, wherever it was
                    file.seek(0)
                    for at in range(0, self.at, _INLINE):
                        file.write(_read(self.name, at, _INLINE))
                    file.write(self.data)
            except ValueError:
                pass  # it did close
        self._close()

    def _seek(self, file: "BinaryIO") -> None:
        """Go to `at`. All that lies beyond must be from an earlier attempt."""
        size = file.seek(0, 2)
        if size == self.at:
            return
        if size != _size(self.name):
            raise OSError(EIO)  # which FAT's `seek` hides
        if not self.at < size <= self.end:
            raise Changed(self.name)
        file.seek(self.at)
        if file.read(size - self.at) != self.data[: size - self.at]:
            raise Changed(self.name)
        file.seek(self.at)

    def _close(self) -> None:
        """If this fails, the file is still open and still held."""
        if self._file:
            self._file.close()
            self._file = None


class Access:
    """Goes round all use of a filesystem, and clears away what a failure can leave in littlefs.

    That would mislead whoever used it next, the program too.
    """

    _in_doubt = False  # the last failure could not be cleared at once

    def __init__(self, name: str) -> None:
        self._name = name

    def __enter__(self) -> None:
        check_stack(TO_USE_FILES)
        if Access._in_doubt:
            self._clear()

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        if kind:
            Access._in_doubt = True
            self._clear()

    def _clear(self) -> None:
        # littlefs counts a half-opened file as open, until the file object is finalised.
        gc.collect()
        for _ in range(2):
            try:
                _refresh_cache(self._name)
                Access._in_doubt = False
                return
            except (OSError, MemoryError):
                pass


def has_unfinished_writes(path: str) -> bool:
    return bool(_unfinished) and any(name.startswith(path.lower()) for name in _unfinished)


def finish_writes(path: str) -> None:
    """Finish every Write to one of a log's files, and so close them all."""
    for name in list(_unfinished):
        if name.startswith(path.lower()):
            _finish_earlier(name)


def size_of(name: str) -> int:
    """Return a file's size, or -1 if there is none."""
    _finish_earlier(name)
    with Access(name):
        return _size(name)


def read(name: str, at: int, count: int) -> bytes:
    _finish_earlier(name)
    with Access(name):
        return _read(name, at, count)


def ends(name: str) -> "tuple[int, bytes, bytes]":
    """Return a file's size, or -1 if there is none, and its first and last few bytes."""
    _finish_earlier(name)
    with Access(name):
        try:
            with open(name, "rb") as file:
                head = file.read(_AT_EACH_END)
                size = file.seek(0, 2)
                file.seek(max(size - _AT_EACH_END, 0))
                tail = file.read(_AT_EACH_END)
        except OSError as error:
            if error.errno != ENOENT:
                raise
            return -1, b"", b""
        if len(tail) != len(head) or size < len(head):
            raise OSError(EIO)  # which FAT's `seek` hides
    return size, head, tail


def status(name: str) -> "tuple[int, ...] | None":
    """Return what `os.stat` does, or None if there is no such file."""
    _finish_earlier(name)
    with Access(name):
        return _status(name)


def is_folder(name: str) -> bool:
    try:
        found = status(name)
    except OSError as error:
        if error.errno != _ENOTDIR:
            raise
        return False
    return bool(found and found[0] & FOLDER)


def open_plain(name: str, mode: str) -> object:
    """Open a file that is no log, for the program to use and close."""
    return open(name, mode)


def rename(name: str, new_name: str) -> None:
    finish_writes(name)
    _finish_earlier(new_name)
    with Access(name):
        shielded(lambda: os.rename(name, new_name))()


def settle(folder: str) -> None:
    """After a cut in a rename, littlefs leaves a file out of listings until it is next to write."""
    with Access(folder):
        shielded(lambda: _remove_nothing(folder))()


def _remove_nothing(folder: str) -> None:
    try:
        os.remove(folder + "/.salz-none")
    except OSError as error:
        if error.errno != ENOENT:
            raise


def make_folder(name: str) -> None:
    with Access(name):
        shielded(lambda: os.mkdir(name))()


def remove_folder(name: str) -> None:
    with Access(name):
        shielded(lambda: os.rmdir(name))()


def remove(name: str) -> None:
    if size_of(name) >= 0:
        with Access(name):
            shielded(lambda: os.remove(name))()


def endings_of(path: str) -> "list[bytes]":
    """Return the rest of each name in a path's folder that begins as its own does, in any case."""
    finish_writes(path)
    # An error spoils a listing with no word, so one counts only once a second agrees.
    with Access(path):
        earlier, listing = None, _list(path)
        while listing != earlier:
            _size(path + ".none")  # which raises if the errors go on
            earlier, listing = listing, _list(path)
    return listing[1]


def entries_in(folder: bytes) -> "Iterator[tuple[bytes, int, int]]":
    """Yield the name, kind and size of each. Names are bytes, as not all on a card are UTF-8."""
    for entry in os.ilistdir(b"/." if folder == b"/" else folder):  # "/" would give them as str
        if not entry[0]:
            raise OSError(EIO)  # as littlefs tells of an error here
        yield entry[0], entry[1], entry[3] if len(entry) > 3 else 0


def statistics(folder: str) -> "tuple[int, ...]":
    with Access(folder):
        return tuple(os.statvfs(folder))


def space(folder: str) -> "tuple[int, int, int]":
    """Return a filesystem's block size, its blocks, and those that it says are free."""
    block, _, blocks, _, free = statistics(folder)[:5]
    _block_sizes[folder] = block
    return block, blocks, free if 0 <= free <= blocks else 0  # littlefs's count can wrap


def blocks_added(size: int, count: int, block: int) -> int:
    """Return how many more blocks a file of `size` needs for `count` more bytes."""
    return (size + count - 1) // block - (size - 1) // block


def is_fat(path: str) -> bool:
    with Access(path):
        return _refuses_a_star(path)


def is_littlefs(name: str) -> bool:
    with Access(name):
        return _is_littlefs(name)


def _finish_earlier(name: str) -> None:
    write = _unfinished.get(name.lower()) if _unfinished else None
    try:
        # A callback that reads a log may have interrupted this very Write, which then goes on.
        if write and not write.under_way:
            write.run()
    except Changed:
        pass  # it cannot be done, and its owner finds that out by running it


def _refuses_a_star(path: str) -> bool:
    """FAT does so in a name, where other filesystems look for it."""
    try:
        os.stat(path + "*")
    except OSError as error:
        if error.errno not in (ENOENT, _EINVAL):
            raise
        return error.errno == _EINVAL
    return False


def _refresh_cache(name: str) -> None:
    """After a failed read, littlefs's cache gives old bytes for new. Any look-up replaces them.

    This one is below `name`, and so on its filesystem even if that is mounted there.
    """
    try:
        os.stat(name + "/*")
    except OSError as error:
        if error.errno not in (ENOENT, _ENOTDIR, _EINVAL):
            raise


def _is_littlefs(name: str) -> bool:
    """A computer's filesystems give a file permissions too."""
    return not _refuses_a_star(name) and _stat(name)[0] in (_FILE, FOLDER)


def _stat(name: str) -> "tuple[int, ...]":
    status: tuple[int, ...] = os.stat(name)
    if not status[8]:  # littlefs gives no time if it failed to read that, and says no more
        _refresh_cache(name)
    return status


def _status(name: str) -> "tuple[int, ...] | None":
    try:
        return _stat(name)
    except OSError as error:
        if error.errno != ENOENT:
            raise
        return None


def _size(name: str) -> int:
    found = _status(name)
    return found[6] if found else -1


def _read(name: str, at: int, count: int) -> bytes:
    with open(name, "rb") as file:
        file.seek(at)
        return file.read(count)


def _small_on_littlefs(name: str, most: int) -> "bytes | None":
    """Return the contents of a file of at `most` so many bytes, if its folder may hold them.

    littlefs reads such a file as it opens it to append. If an exception ends that, it leaves a file
    object that nobody holds, whose finaliser writes rubbish over the contents. So the file is
    written anew instead, which on littlefs takes effect all at once.
    """
    with open(name, "rb") as file:
        contents = file.read(most + 1)
    if type(file) not in _is_littlefs_type:
        _is_littlefs_type[type(file)] = _is_littlefs(name)
    if not _is_littlefs_type[type(file)] or len(contents) > most:
        return None
    if len(contents) <= _SURELY_INLINE:
        return contents
    folder = folder_of(name)
    if folder not in _block_sizes:
        _block_sizes[folder] = os.statvfs(folder)[0]
    return contents if len(contents) <= _block_sizes[folder] // 8 else None


def _list(path: str) -> "tuple[int, list[bytes]]":
    """Return how many files the folder has, and the endings."""
    folder, _, start = path.encode().rpartition(b"/")
    start = start.lower()
    count = 0
    endings = []
    for name, kind, _ in entries_in(folder or b"/"):
        count += 1
        if kind != FOLDER and name.lower().startswith(start):
            endings.append(name[len(start) :].lower())
    return count, endings
