"""Copies a log's parts from a board."""

import base64
import hashlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import IO

from salz.storage.names import part_name

from ..errors import ChecksumError
from .link import BoardError, Link

_PIECE = 6144


@dataclass(frozen=True)
class Part:
    path: str  # on the board
    size: int

    @property
    def name(self) -> str:
        return local_name(self.path)


def local_name(remote: str) -> str:
    """Return a name that stays inside a folder, whatever the host takes for a separator."""
    name = remote.rpartition("/")[2].replace("\\", "_").replace(":", "_")
    return name if name.strip(". ") else "_" + name


def part_numbers(name: str, names: Iterable[str]) -> list[int]:
    endings = (other[len(name) + 1 :] for other in names)
    numbers = {int(ending) if ending.isdecimal() else 0 for ending in endings}
    return sorted(number for number in numbers if part_name(name, number) in names)


def find_parts(link: Link, remote: str) -> list[Part]:
    """Return a log's parts, oldest first. Their names come from `remote`, not from the board."""
    link.load("fetch")
    folder, slash, name = remote.rpartition("/")
    sizes = link.call("sizes", folder + slash)
    numbers = part_numbers(name, sizes)
    if not numbers:
        seen = ", ".join(repr(other) for other in sorted(sizes)[:12]) or "no files"
        raise BoardError(f"the board has no log {remote!r}; that folder holds {seen}")
    return [Part(part_name(remote, n), sizes[part_name(name, n)]) for n in numbers]


def fetch(link: Link, part: Part, target: IO[bytes], progress: Callable[[int], object]) -> None:
    """Copy a part, and check it against a hash taken on the board."""
    digest = hashlib.sha256()
    for start in range(0, part.size, _PIECE):
        try:
            data = base64.b64decode(link.call("read", part.path, start, _PIECE))
        except ValueError:
            break
        digest.update(data)
        progress(target.write(data))
    if digest.digest() != link.call("digest", part.path):
        raise ChecksumError(f"{part.path!r} changed on its way here: check the cable, and retry")
