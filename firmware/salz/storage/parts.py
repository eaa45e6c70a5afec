"""A log's parts: adds to the newest, begins the next, and drops the oldest to keep to its limits.

No part is ever renamed or rewritten, so a power cut at any step leaves a whole log. A file that
salz cannot tell for its own is passed over, and never changed or deleted.
"""

from . import disk
from .file import File
from .names import journal_name, part_name, witness_name
from .options import Options
from .room import Room
from .survey import STUB, Survey


class Parts:
    def __init__(self, options: Options, room: Room) -> None:
        self._options = options
        self._path = options.path
        self._room = room
        survey = Survey(self._path)
        self.number = survey.newest()
        self.size = survey.sizes.get(self.number, 0)  # of the newest
        self._older = [
            (number, size)
            for number, size in sorted(survey.sizes.items())
            if number < self.number and number not in survey.damaged
        ]
        self._reserved = 0
        self._leaving = 0
        self._spare = 0
        # While a log exists, so does a file of its name.
        if self.number and 0 not in survey.sizes and disk.size_of(self._path) <= 0:
            _leave_stub(self._path)
        if self.number not in survey.sizes:
            self.addition(b"").run()

    def total(self) -> int:
        return self.size + sum(size for _, size in self._older)

    def newest(self) -> File:
        return File(self._name(), self.size)

    def is_full(self) -> bool:
        """A part takes an eighth of the log's room, so that dropping one leaves most of it."""
        options = self._options
        if options.max_bytes and self.size >= max(options.max_bytes // 8, options.longest):
            return True
        if options.min_free is None:
            return False
        share = min((self.total() + self._spare) // 8, 1 << 26)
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

    def addition(self, block: bytes) -> disk.Write:
        """Return the Write that would add a block to the newest part."""
        return disk.Write(self._name(), self.size, block)

    def run(self, write: disk.Write) -> None:
        """Run a Write to the newest part or the journal, dropping old parts as it needs."""
        while True:
            self.make_room(write.at, len(write.data))
            try:
                self._room.check_fits(write.at, len(write.data))
                write.run()
                self._room.spend(len(write.data))
                if write.name == self._name():
                    self.size = write.end
                return
            except OSError as error:
                if error.errno != disk.ENOSPC or self._options.min_free is None:
                    raise
                if not self._drop():
                    raise

    def make_room(self, size: int, count: int) -> bool:
        """Drop old parts until `count` bytes fit after a file of `size`. Tell whether they do."""
        cap = self._options.max_bytes
        while cap and self.total() + self._reserved + count + len(STUB) > cap:
            if not self._drop():
                return False
        while self._options.min_free is not None:
            self._spare = self._room.spare(size, count) + self._leaving
            if self._spare >= 0:
                break
            if not self._drop():
                return False
        return True

    def _name(self) -> str:
        return part_name(self._path, self.number)

    def _drop(self) -> bool:
        """Delete the oldest part, unless that is the newest. Tell whether there was one."""
        if not self._older:
            return False
        if not self.size and disk.size_of(self._name()) < 0:
            _if_room(self.addition(b""))  # so that the newest number is never lost
        number, size = self._older[0]
        name = part_name(self._path, number)
        if disk.size_of(name) in (size, 0):  # or else it is no longer the file that was seen
            if number:
                disk.remove(name)
            else:
                _leave_stub(self._path)
        self._room.doubt()
        del self._older[0]
        return True


def wipe(path: str) -> None:
    """Leave the log one empty file. The oldest go first, so that a cut leaves no gap."""
    survey = Survey(path)
    later = sorted(number for number in survey.sizes if number)
    if later or disk.size_of(journal_name(path)) >= 0:
        _leave_stub(path)
    for number in later:
        disk.remove(part_name(path, number))
    disk.remove(journal_name(path))
    disk.Write(path, 0, b"", True).run()
    disk.remove(witness_name(path))


def _leave_stub(path: str) -> None:
    """A cut may leave the file empty. The witness then tells readers that this is no damage."""
    _if_room(disk.Write(witness_name(path), 0, b""))
    if _if_room(disk.Write(path, 0, STUB, True)):
        disk.remove(witness_name(path))


def _if_room(write: disk.Write) -> bool:
    """Run a Write that must not keep a full disk from getting room. Tell whether it fitted."""
    try:
        write.run()
    except OSError as error:
        if error.errno != disk.ENOSPC:
            raise
        return False
    return True
