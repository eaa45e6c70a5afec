"""Finds out which files are a log's parts. docs/format.md has the rules."""

from ..runtime.port import const
from . import disk
from .file import File
from .names import folder_of, part_name, witness_name

# What part 0 holds once rotation has dropped it, so that the log keeps a file of its own name.
STUB = b"\xfeZ\r\n\x02\x00\xff\xff"

# How salz begins a file: with its own magic, or a gzip member that has data, a header or a mark.
_STARTS = (
    b"\xfeZ\r\n",
    b"\x1f\x8b\x08\0\0\0\0\0\0\xff",
    b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x04\0sH",
    b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x22\0sM",
)
_SAMPLE = const(512)
_MANY = const(100_000)  # a number from this up may be a backup's date
_FEW = const(1000)


class Survey:
    """A log's parts at one moment."""

    def __init__(self, path: str, endings: "list[bytes] | None" = None) -> None:
        """`endings` are as disk.endings_of gives them, if the folder was listed already."""
        self.parts: dict[int, File] = {}  # by number
        self.damaged: list[int] = []  # those that do not begin as salz's do, and may be another's
        self.name_is_taken = False  # by plain text, which is no part
        self.rotated = False  # part 0 has given way to its stub
        for number in _numbers(_endings_of(path) if endings is None else endings):
            self._examine(path, number)
        for number in _backups(sorted(self.parts), self.rotated or self.name_is_taken):
            del self.parts[number]

    def newest(self) -> int:
        """Return the number of the part that new records go to. It need not exist yet."""
        if not self.parts:
            return 1 if self.rotated or self.name_is_taken else 0
        newest = max(self.parts)
        return newest + 1 if newest in self.damaged else newest

    def _examine(self, path: str, number: int) -> None:
        name = part_name(path, number)
        size, head, tail = disk.ends(name)
        if size < 0:
            return  # it was listed in another case, on a filesystem where that matters
        if number == 0 and (head == STUB or not size and disk.size_of(witness_name(path)) >= 0):
            self.rotated = True
        elif _begins_as_ours(head[:16]):
            self.parts[number] = File(name, size, tail)
        elif number == 0 and is_text(name, size):
            self.name_is_taken = True
        elif number < _MANY or not is_text(name, size):
            self.parts[number] = File(name, size, tail)
            self.damaged.append(number)


def leave_stub(path: str) -> None:
    """A cut may leave the file empty. The witness then tells readers that this is no damage."""
    disk.Write(witness_name(path), 0, b"").run()
    if disk.Write(path, 0, STUB, True).run():
        disk.remove(witness_name(path))


def is_text(name: str, size: int) -> bool:
    """Tell whether a file begins and ends as text. Compressed data never does."""
    for at in 0, max(size - _SAMPLE, 0):
        sample = disk.read(name, at, _SAMPLE)
        if not sample or min(sample) < ord("\t") or max(sample) > 0xFC:
            return False
    return True


def _endings_of(path: str) -> "list[bytes]":
    try:
        return disk.endings_of(path)
    except OSError as error:
        if error.errno != disk.ENOENT:
            raise
        raise OSError(disk.ENOENT, "there is no folder " + folder_of(path))


def _numbers(endings: "list[bytes]") -> "set[int]":
    numbers = set()
    for ending in endings:
        number = int(ending[1:].decode()) if ending[1:].isdigit() else 0
        if ending == part_name("", number).encode():
            numbers.add(number)
    return numbers


def _begins_as_ours(head: bytes) -> bool:
    if any(start.startswith(head[: len(start)]) for start in _STARTS):
        return True
    # salz's zlib header, and a block with fixed codes. Text may begin so, but goes on otherwise.
    is_zlib = len(head) > 2 and head[0] & 0x8F == 8 and head[1] == 31 - (head[0] << 8) % 31
    return is_zlib and head[2] & 7 == 2 and (min(head[2:]) < ord("\t") or max(head) > 127)


def _backups(numbers: "list[int]", rotated: bool) -> "list[int]":
    """Return the large numbers that the log has not counted up to, as in `log.salz.20261221`."""
    backups = []
    last = -1
    for number in numbers:
        if number < _MANY or number - last <= _FEW:
            is_part = True
        elif last < 0:
            is_part = not _is_date(number) or rotated and number + 1 in numbers
        else:
            is_part = number + 1 in numbers and not _is_date(number)
        if is_part:
            last = number
        else:
            backups.append(number)
    return backups


def _is_date(number: int) -> bool:
    if number >= 10_000_000:
        return True
    first, middle, last = number // 10_000, number // 100 % 100, number % 100
    return 1 <= last <= 31 and (1 <= middle <= 31 or first == 20)
