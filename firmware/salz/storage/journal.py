"""The store that appends flushed records to a journal as they are. It needs no kernel.

storage/batch.py compresses a full journal into the log's parts. This half is outside storage/
because a folder more to search would cost each wake 14 ms. docs/format.md specifies the bytes.
"""

from . import ON_BOARD, BytesIO, load, os

if not ON_BOARD:
    from .port import Any, const

crc32 = __import__("ubinascii" if ON_BOARD else "binascii").crc32

START = b"\xfeZ\r\n\x02\x00"  # of a journal; two bytes for the writer's own use follow
_HEADING = const(251)
_RECORDS = const(253)
_LONG = const(240)
_ENOENT = const(2)
_PUSHED = const(2)  # cells of a log
_UNIT = const(10)
_SEALED = const(1 << 24)  # stands for the size of a journal whose batch has begun to move


def entry(kind: int, offset: int, body: bytes) -> bytes:
    """Return the entry that stands at `offset` in a plain segment."""
    size = len(body)
    head = bytes((size,) if size < _LONG else (_LONG, size & 255, size >> 8))
    check = crc32(body, crc32(head, (offset & 0x3FFFFF) << 8 | kind))
    return head + body + check.to_bytes(4, "little") + bytes((kind,))


def spare(path: str, size: int, count: int, min_free: "int | None") -> int:
    """Return the bytes left free, beyond `min_free`, by adding `count` to a file of `size`."""
    block, _, total, _, free = os.statvfs(path[: path.rfind("/") + 1])[:5]
    free *= free <= total  # littlefs counts an open file twice, and the rest may wrap below 0
    free -= -size // block + (size + count + block - 1) // block
    # littlefs copies a file's last block to add to it, and its folders grow too.
    return free * block - (0 if min_free is None else max(min_free, block) + block)


def append(name: str, size: int, data: bytes) -> None:
    """Add `data` to a file that had `size` bytes. After a failure it is safe to call again."""
    with open(name, "ab") as file:
        done = file.seek(0, 2) - size
        if not 0 <= done <= len(data):
            raise ValueError
        file.write(data[done:])


class Journal:
    cut = False  # it ends inside a record of a fixed size, so its batch cannot move yet
    overdue = False  # and it should
    _wary = False  # it has been appended to since it was opened, or failed to be

    def __init__(self, log: Any) -> None:
        self._log = log
        self._name = log.path + ".journal"
        # A journal that was begun under another cap or header is no longer appended to.
        tag = ((log.max_bytes or 0) * 31 + log.journal) % 65521
        self._start = (
            START + tag.to_bytes(2, "little") + (log.header and entry(_HEADING, 8, log.header))
        )
        self.spool = BytesIO()  # the records that are not flushed
        self.put = self.spool.write
        self._size = 0
        self._measure()

    def prepare(self) -> None:
        pass

    close = prepare

    def discard(self) -> None:
        self.spool.seek(0)

    def commit(self, closing: bool) -> None:
        log = self._log
        held = self.spool.tell()
        count = held + 8
        if self._size == _SEALED:
            self._renew()
        if held:
            if log.max_bytes and self._size + count > log.journal or self._is_short(count):
                if load("storage.batch").make_room(log, self._size, count):
                    self._move()
            data = entry(_RECORDS, self._size, self.spool.getvalue()[:held])
            wary, self._wary = self._wary, True
            try:
                append(self._name, self._size, data)
            except ValueError:  # others have changed or deleted it
                self._measure()
                return self.commit(closing)
            except OSError:
                if wary:
                    raise
                return self.commit(closing)
            self._size += len(data) + self.spool.seek(0)
        self.cut = log.cells[_UNIT] > 1 and log.cells[_PUSHED]
        if self.overdue or self._size >= max(log.journal, len(self._start) + 1):
            self._move()

    def _move(self) -> None:
        self.overdue = self.cut
        if not self.cut:
            self._renew()

    def _is_short(self, count: int) -> bool:
        """Asking for the free room walks all of littlefs, which would add a third to a wake. So
        a first flush asks only at each 256 bytes. FAT would keep part of an entry that did not
        fit, so that much is asked even with no min_free.
        """
        min_free = self._log.min_free
        if self._size - 1 >> 8 == self._size + count >> 8 and (min_free is None or not self._wary):
            return False
        return spare(self._name, self._size, count, min_free) < 0

    def _measure(self) -> None:
        """Go on with the journal on flash if it is ours and ends in records, or else renew it."""
        start = self._start
        sound = False
        try:
            with open(self._name, "rb") as file:
                if file.read(len(start)) == start:
                    self._size = file.seek(-1, 2) + 1
                    sound = self._size == len(start) or file.read(1)[0] == _RECORDS
        except OSError as error:
            if error.errno != _ENOENT:
                raise
            if not (self._log.max_bytes or self._log.fresh):  # no part has to make way for it
                try:
                    append(self._name, 0, start)
                    self._size, sound = len(start), True
                except OSError:
                    pass  # renewing it names the cause
        if self._log.fresh or not sound:
            self._renew()

    def _renew(self) -> None:
        self._size = _SEALED
        load("storage.batch").empty_journal(self._log)
        append(self._name, 0, self._start)
        self._size = len(self._start)


open_store = Journal
