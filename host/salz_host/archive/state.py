"""How far an archive goes, and the hidden note that keeps this between visits."""

import base64
import dataclasses
import json
import zlib
from dataclasses import dataclass, field
from typing import Any

from ..writing import replacing


class ArchiveError(Exception):
    """The archive cannot take this log. The message is one line, with the remedy."""


@dataclass
class Known:
    """How much of one of the board's parts the archive has."""

    size: int
    digest: str
    tail: bytes  # its last few bytes
    damage: int | None  # where it first is
    spoilt: bool = False  # the digest covers damage to bytes that the archive has whole


@dataclass
class Place:
    """The archive's part that is kept for one of the board's, and what came just before it."""

    part: int
    before: Known | None  # the start of the board's part, if an earlier visit took that
    unclosed: bytes
    ahead: list[bytes]


@dataclass
class State:
    remote: str
    board: str
    parts: list[tuple[int, str]] = field(default_factory=list)  # the archive's sizes and digests
    sound: bool = True  # its last part ends where a block does
    header: bytes = b""  # the last that it shows
    known: dict[int, Known] = field(default_factory=dict)
    unclosed: bytes = b""  # the board's last segment, if that may go on
    journal: bytes = b""  # the board's
    ahead: list[bytes] = field(default_factory=list)  # its records, which no part had yet
    places: dict[int, Place] = field(default_factory=dict)

    @property
    def frontier(self) -> int | None:
        """The newest of the board's parts that the archive has, or keeps a place for."""
        return max([*self.known, *self.places], default=None)


def changed(name: str) -> ArchiveError:
    return ArchiveError(f"{name} is not as sync left it: restore it, or choose another folder")


def write_note(path: str, states: list[State]) -> None:
    listed = [dataclasses.asdict(state) for state in states]
    with replacing(path) as file:
        file.write(json.dumps({"version": 1, "states": listed}, default=_packed).encode())


def read_note(path: str) -> list[State]:
    """Return the states that the archive may be in, the newer first."""
    try:
        with open(path, "rb") as file:
            states = [_state(each) for each in json.load(file, object_hook=_unpacked)["states"]]
    except (ValueError, KeyError, TypeError, zlib.error):
        raise changed(path) from None
    if not states:
        raise changed(path)
    return states


def _packed(data: bytes) -> dict[str, str]:
    return {"zlib": base64.b64encode(zlib.compress(data)).decode()}


def _unpacked(found: dict[str, Any]) -> Any:
    return zlib.decompress(base64.b64decode(found["zlib"])) if "zlib" in found else found


def _state(found: dict[str, Any]) -> State:
    known = {int(number): Known(**part) for number, part in found["known"].items()}
    places = {
        int(number): Place(**place | {"before": place["before"] and Known(**place["before"])})
        for number, place in found.get("places", {}).items()
    }
    parts = list(map(tuple, found["parts"]))
    return dataclasses.replace(State(**found), known=known, places=places, parts=parts)
