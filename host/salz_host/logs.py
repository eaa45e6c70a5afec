"""A log as one thing: its parts in order, and then its journal."""

import errno
import functools
import os
import re
from collections.abc import Iterable, Iterator
from typing import IO

from .decoder import plain
from .decoder.header import MAGIC
from .decoder.marks import last_place
from .decoder.scan import Shown, scan
from .errors import MissingPartError
from .events import Gap, Segment
from .survey import JOURNAL, WITNESS, Read, Survey, survey

SUFFIXES = (".salz", ".gz", ".zz")
# How only salz begins a file: with a segment of its own, or a gzip member with a header or mark.
OWN_STARTS = (
    MAGIC,
    b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x04\0sH",
    b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x22\0sM",
)
# How a log may begin. A few other programs begin a gzip file as salz does.
STARTS = *OWN_STARTS, b"\x1f\x8b\x08\0\0\0\0\0\0\xff"

Found = tuple[str, bytes | Segment | Gap]  # with the name of the file that it is in


def part_name(log: str, number: int) -> str:
    if number == JOURNAL:
        return log + ".journal"
    return f"{log}.{number:06}" if number else log


def number_in(log: str, name: str) -> int | None:
    """Return the number of the file `name` in `log`, or None if it is not one of its files."""
    ending = name[len(log) + 1 :]
    number = int(ending) if ending.isdecimal() else JOURNAL if ending else 0
    return number if name == part_name(log, number) else None


def log_of(name: str) -> str:
    """Return the name of the log that a file belongs to. `data.202601` is a log of its own."""
    found = re.fullmatch(r"(?is)(.+)\.(journal|[0-9]{6,})", name)
    if found and (found[2][0] in "0jJ" or found[1].lower().endswith(SUFFIXES)):
        if number_in(found[1].lower(), name.lower()):
            return found[1]
    return name


def is_named_as_a_log(name: str) -> bool:
    """Tell whether a file counts as a log's, whatever it begins with. Any program writes .gz."""
    return log_of(name).lower().endswith((".salz", ".zz"))


def in_order(numbers: Iterable[int]) -> list[int]:
    return sorted(numbers, key=lambda number: (number == JOURNAL, number))


def note_of(log: str) -> str:
    """Return the path of the note that sync keeps beside its archive of a log."""
    folder, name = os.path.split(log)
    return os.path.join(folder, f".{name}.sync")


def is_archive(path: str) -> bool:
    return os.path.exists(note_of(path))


def files_of(log: str) -> dict[int, str]:
    """Return the paths of the files that have a log's names, by number and in order.

    The archive of another log is never one of them.
    """
    folder, name = os.path.split(log)
    try:
        others = os.listdir(folder or os.curdir)
    except OSError:
        others = [name]
    # Where the filesystem ignores case, so does the log.
    numbers = {number_in(name.lower(), other.lower()) for other in others}
    paths = {n: part_name(log, n) for n in in_order(n for n in numbers if n is not None)}
    return {
        number: path
        for number, path in paths.items()
        if os.path.isfile(path) and not (number and is_archive(path))
    }


def reader_of(log: str) -> Read:
    def read_from(number: int, at: int, count: int) -> bytes:
        with open(part_name(log, number), "rb") as file:
            file.seek(at)
            return file.read(count)

    return read_from


def survey_of(log: str) -> Survey:
    sizes = {number: os.path.getsize(path) for number, path in files_of(log).items()}
    return survey(sizes, reader_of(log), os.path.exists(log + WITNESS))


def log_at(path: str) -> str:
    """Return the log that a file here belongs to. A backup is a log of its own."""
    log = log_of(path)
    return path if log != path and number_in(log, path) in survey_of(log).backups else log


def strangers(log: str, found: Survey) -> list[str]:
    """Return a note on each file that has one of a log's names, and is plain text."""
    return [f"{part_name(log, n)} is plain text, and no part of the log" for n in found.texts]


def others_beside(path: str) -> list[str]:
    """Return the other files, if they are not empty, of the log that `path` belongs to."""
    log = log_at(path)
    found = (part_name(log, number) for number, size in survey_of(log).sizes.items() if size)
    return [other for other in found if other != path]


def holes(log: str, sizes: dict[int, int]) -> Iterator[tuple[int, str]]:
    """Yield a number and a description for each run of parts that is missing or empty.

    Rotation drops the oldest, and the newest may be empty yet.
    """
    numbers = sorted(number for number in sizes if number != JOURNAL)
    name = os.path.basename(log)
    for number, later in zip(numbers, numbers[1:], strict=False):
        if not sizes[number]:
            yield number, f"{part_name(name, number)} is empty"
        if later == number + 2:
            yield number + 1, f"{part_name(name, number + 1)} is missing"
        elif later > number + 2:
            first, last = part_name(name, number + 1), part_name(name, later - 1)
            yield number + 1, f"{first} to {last} are missing"


def moved_from(journal: IO[bytes], sizes: dict[int, int], read: Read) -> int:
    """Return how many bytes of a journal's records are in parts of these sizes, and rewind it."""
    last = None
    if written := [number for number, size in sizes.items() if size and number != JOURNAL]:
        last = last_place(functools.partial(read, max(written)), sizes[max(written)])
    count = plain.moved(journal, last, lambda number: sizes.get(number, -1))
    journal.seek(0)
    return count


def read(log: str, shown: Shown | None = None) -> Iterator[Found]:
    """Return what a scan of each of the log's files finds, each with that file's path.

    Raises FileNotFoundError at once if it has none.
    """
    found = survey_of(log)
    if not found.sizes and not found.has_stub:
        open(log, "rb").close()  # for the system's own word on what is wrong
        raise FileNotFoundError(errno.ENOENT, "not a log's file", log)
    return _read(log, found, shown or Shown())


def _read(log: str, found: Survey, shown: Shown) -> Iterator[Found]:
    lost = dict(holes(log, found.sizes))
    position = 0
    for number in in_order({*found.sizes, *lost}):
        if number in lost:
            yield log, Gap(0, 0, position, MissingPartError(lost[number]))
            continue
        path = part_name(log, number)
        with open(path, "rb") as file:
            moved = moved_from(file, found.sizes, reader_of(log)) if number == JOURNAL else 0
            for event in scan(file, None, shown, moved):
                if isinstance(event, bytes):
                    position += len(event)
                elif isinstance(event, Gap):
                    event.position = position
                yield path, event
