"""A log's parts: adds to the newest, begins the next, and drops the oldest to keep to its limits.

No part is ever renamed, and no byte of one changes until it is dropped, so a power cut at any
step leaves a whole log. A file that salz cannot tell for its own is passed over, and left alone.
"""

from ..runtime.port import TYPE_CHECKING
from . import disk
from .file import File
from .names import journal_name, part_name, witness_name
from .survey import STUB, Survey, leave_stub

if TYPE_CHECKING:
    from .options import Options
    from .room import Room


class Parts:
    def __init__(self, options: "Options", room: "Room") -> None:
        self._options = options
        self._path = options.path
        self._room = room
        survey = Survey(self._path)
        self.number = survey.newest()
        self.size = survey.parts[self.number].end if self.number in survey.parts else 0
        self._older = [
            (number, survey.parts[number].end)
            for number in sorted(survey.parts)
            if number < self.number and number not in survey.damaged
        ]
        self._reserved = 0
        self._leaving = 0
        self._free = 0  # beyond min_free, when it was last looked at
        self._has_first = 0 in survey.parts

    def create(self) -> None:
        """Make the newest part if there is none. While a log exists, so does a file of its name."""
        if self.number and not self._has_first and disk.size_of(self._path) <= 0:
            leave_stub(self._path)
        if not self.size and not self.addition(b"").run():
            self.run(self.addition(b""))

    def total(self) -> int:
        return self.size + sum(size for _, size in self._older)

    def newest(self) -> File:
        return File(self._name(), self.size)

    def last_written(self) -> "File | None":
        """Return the newest part that is not empty."""
        for number, size in reversed(self._older + [(self.number, self.size)]):
            if size:
                return File(part_name(self._path, number), size)
        return None

    def is_full(self) -> bool:
        """A part takes an eighth of the log's room, so that dropping one leaves most of it."""
        options = self._options
        if options.max_bytes and self.size >= max(options.max_bytes // 8, options.longest):
            return True
        if options.min_free is None:
            return False
        share = min((self.total() + self._free) // 8, 1 << 26)
        return self.size >= max(share, options.longest // 2)

    def begin_next(self) -> None:
        if self.size:
            older = self._older + [(self.number, self.size)]
            self._older, self.number, self.size = older, self.number + 1, 0

    def reserve(self, count: int) -> None:
        """Count so many bytes of a journal towards the cap."""
        self._reserved = count

    def count_as_free(self, count: int) -> None:
        """So many bytes of a journal are about to be deleted, so no part need go for them."""
        self._leaving = count
        self._room.doubt()

    def addition(self, block: "bytes | bytearray") -> disk.Write:
        """Return the Write that would add a block to the newest part."""
        return disk.Write(self._name(), self.size, block)

    def run(self, write: disk.Write) -> None:
        """Run a Write to the newest part or the journal, dropping old parts as it needs."""
        count = len(write.data)
        while self.lacks_room(write.at, count) and self.drop():
            pass
        while not (write.fits() and write.run()):
            if self._options.min_free is None or not self.drop():
                raise OSError(disk.ENOSPC)
        self._room.spend(count)
        if write.name == self._name():
            self.size = write.end

    def lacks_room(self, size: int, count: int) -> bool:
        """Tell whether `count` more bytes in a file of `size` would pass a limit."""
        cap = self._options.max_bytes
        if cap and self.total() + self._reserved + count + len(STUB) > cap:
            return True
        if self._options.min_free is None:
            return False
        self._free = self._room.spare(size, count) + self._leaving
        return self._free < 0

    def _name(self) -> str:
        return part_name(self._path, self.number)

    def drop(self) -> bool:
        """Delete the oldest part, unless that is the newest. Tell whether there was one."""
        if not self._older:
            return False
        if not self.size and disk.size_of(self._name()) < 0:
            self.addition(b"").run()  # so that the newest number is never lost
        number, size = self._older[0]
        name = part_name(self._path, number)
        if disk.size_of(name) in (size, 0):  # or else it is no longer the file that was seen
            if number:
                disk.remove(name)
            else:
                leave_stub(self._path)
        self._room.doubt()
        del self._older[0]
        return True


def wipe(path: str) -> None:
    """Leave the log one empty file. The oldest go first, so that a cut leaves no gap."""
    survey = Survey(path)
    later = sorted(number for number in survey.parts if number)
    if later or disk.size_of(journal_name(path)) >= 0:
        leave_stub(path)
    for number in later:
        disk.remove(part_name(path, number))
    disk.remove(journal_name(path))
    if not disk.Write(path, 0, b"", True).run():
        raise OSError(disk.ENOSPC)
    disk.remove(witness_name(path))
