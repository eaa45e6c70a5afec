"""Tells which of the files that have a log's names are its own. docs/format.md has the rules."""

from collections.abc import Callable
from dataclasses import dataclass, field

JOURNAL = -1  # in place of a part's number
STUB = b"\xfeZ\r\n\x02\x00\xff\xff"  # what part 0 holds once rotation has dropped it
WITNESS = ".000000"  # an empty file with this ending says that an empty part 0 is a stub

Read = Callable[[int, int, int], bytes]  # takes a file's number, an offset and a count

_SAMPLE = 512
_MANY = 100_000  # a number from this up may be a backup's date
_NEAR = 1000


@dataclass
class Survey:
    sizes: dict[int, int]  # of the log's files, by number, in the order that they are read in
    texts: list[int] = field(default_factory=list)  # plain text, which salz did not write
    backups: list[int] = field(default_factory=list)
    has_stub: bool = False
    is_plain: bool = False  # there is only a text file of the log's name


def survey(sizes: dict[int, int], read: Read, witness: bool) -> Survey:
    """Sort out files of these numbers and sizes."""
    found = Survey({})
    for number in sorted(sizes, key=lambda number: (number == JOURNAL, number)):
        size = sizes[number]
        is_stub = number == 0 and size == len(STUB) and read(0, 0, size) == STUB
        if is_stub or number == 0 and size == 0 and witness:
            found.has_stub = True
        elif size and not 0 < number < _MANY and _is_text(number, size, read):
            found.texts.append(number)
        else:
            found.sizes[number] = size
    parts = [number for number in found.sizes if number != JOURNAL]
    found.backups = _backups(parts, found.has_stub or 0 in found.texts)
    for number in found.backups:
        del found.sizes[number]
    if not found.sizes and not found.has_stub and 0 in found.texts:
        found.texts.remove(0)  # reading it then says that it is no log
        found.sizes[0] = sizes[0]
        found.is_plain = True
    return found


def _is_text(number: int, size: int, read: Read) -> bool:
    """The first few bytes spare most files a longer look."""
    places = (0, 16), (0, _SAMPLE), (max(size - _SAMPLE, 0), _SAMPLE)
    samples = (read(number, at, count) for at, count in places)
    return all(sample and ord("\t") <= min(sample) and max(sample) <= 0xFC for sample in samples)


def _backups(numbers: list[int], rotated: bool) -> list[int]:
    backups = []
    last = None
    for number in numbers:
        goes_on = number + 1 in numbers
        if number < _MANY or last is not None and number - last <= _NEAR:
            last = number
        elif last is None and (not _is_date(number) or rotated and goes_on):
            last = number
        elif goes_on and not _is_date(number):
            last = number
        else:
            backups.append(number)
    return backups


def _is_date(number: int) -> bool:
    """As in 20261221, 261221 or 202612."""
    first, middle, last = number // 10_000, number // 100 % 100, number % 100
    return number >= 10_000_000 or 1 <= last <= 31 and (1 <= middle <= 31 or first == 20)
