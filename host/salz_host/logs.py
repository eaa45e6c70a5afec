"""A log as one thing: its parts in order, and then its journal."""

import errno
import os
import re
from collections.abc import Iterable, Iterator
from typing import IO

from .decoder import plain
from .decoder.scan import Shown, scan
from .errors import MissingPartError
from .events import Gap, Segment

JOURNAL = -1  # in place of a part's number
SUFFIXES = (".salz", ".gz", ".zz")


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


def in_order(numbers: Iterable[int]) -> list[int]:
    return sorted(numbers, key=lambda number: (number == JOURNAL, number))


def files_of(log: str) -> dict[int, str]:
    """Return the paths of a log's files by number, in the order that they are read in."""
    folder, name = os.path.split(log)
    try:
        others = os.listdir(folder or os.curdir)
    except OSError:
        others = [name]
    # Where the filesystem ignores case, so does the log.
    numbers = {number_in(name.lower(), other.lower()) for other in others}
    paths = {n: part_name(log, n) for n in in_order(n for n in numbers if n is not None)}
    return {number: path for number, path in paths.items() if os.path.isfile(path)}


def sizes_of(paths: dict[int, str]) -> dict[int, int]:
    return {number: os.path.getsize(path) for number, path in paths.items()}


def others_beside(path: str) -> list[str]:
    """Return the other files, if they are not empty, of the log that `path` belongs to."""
    found = files_of(log_of(path)).values()
    return [other for other in found if other != path and os.path.getsize(other)]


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


def moved_from(journal: IO[bytes], sizes: dict[int, int]) -> int:
    """Return the offset before which a journal's records are in parts of these sizes; rewind it."""
    offset = plain.moved(journal, lambda number: sizes.get(number, -1))
    journal.seek(0)
    return offset


def read(log: str, shown: Shown | None = None) -> Iterator[tuple[str, bytes | Segment | Gap]]:
    """Return what a scan of each of the log's files finds, each with that file's path.

    Raises FileNotFoundError at once if it has none.
    """
    paths = files_of(log)
    if not paths:
        open(log, "rb").close()  # for the system's own word on what is wrong
        raise FileNotFoundError(errno.ENOENT, "not a log's file", log)
    return _read(log, paths, shown or Shown())


def _read(
    log: str, paths: dict[int, str], shown: Shown
) -> Iterator[tuple[str, bytes | Segment | Gap]]:
    sizes = sizes_of(paths)
    lost = dict(holes(log, sizes))
    position = 0
    for number in in_order({*paths, *lost}):
        if number in lost:
            yield log, Gap(0, 0, position, MissingPartError(lost[number]))
            continue
        with open(paths[number], "rb") as file:
            moved = moved_from(file, sizes) if number == JOURNAL else 0
            for event in scan(file, None, shown, moved):
                if isinstance(event, bytes):
                    position += len(event)
                elif isinstance(event, Gap):
                    event.position = position
                yield paths[number], event
