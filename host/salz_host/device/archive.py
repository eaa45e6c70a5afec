"""One log's archive in a folder: parts that only ever grow, and a note of how far they go.

The note is written before a part is replaced by its longer self, and holds the state for either
outcome. The part tells which came about, so the two agree wherever a run is cut short.

A part that the board has lost gets a place here: a part that is missing, empty or damaged as well,
so that every reader names the gap. If the board's comes back, it is put there, in its order.
"""

import base64
import contextlib
import dataclasses
import io
import json
import os
import shutil
import zlib
from dataclasses import dataclass, field
from typing import IO, Any

from ..logs import files_of, log_of, part_name
from ..writing import replacing
from .pull import digest_of, local_name

_PART = 1 << 18  # a part takes more while it is smaller than this
_NOTHING = 0, digest_of(io.BytesIO())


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


class Archive:
    def __init__(self, folder: str, remote: str) -> None:
        """A log has its own name, unless a log from another of the board's folders took that."""
        for name in _names(remote):
            self.path = os.path.join(folder, name)
            state = self._load()
            if not state or state.remote == remote:
                break
        if not state and files_of(self.path):
            raise ArchiveError(f"{self.path} was not made by sync: choose another folder with -o")
        self.state = state or State(remote, "")

    def incoming(self, number: int) -> IO[bytes]:
        """Open the file that one of the board's is copied to. A later run can go on with it."""
        name = self._hidden(f"incoming{number}")
        return open(name, "r+b" if os.path.exists(name) else "w+b")

    def tidy(self) -> None:
        folder, start = os.path.split(self._hidden("incoming"))
        for name in os.listdir(folder):
            if name.startswith(start) and name[len(start) :].lstrip("-").isdecimal():
                os.remove(os.path.join(folder, name))

    def next_part(self) -> int:
        """Return the number of the first part that is free."""
        return len(self.state.parts) - (self.state.parts[-1:] == [_NOTHING])

    def add(self, data: IO[bytes], state: State, continues: bool = False) -> None:
        """Append `data`, and make `state` the archive's. If it `continues`, to the same part."""
        parts = self.state.parts
        if not data.seek(0, os.SEEK_END):
            self.note(state)
        elif parts and (continues or self.state.sound and parts[-1][0] < _PART):
            self._write(len(parts) - 1, data, state, extend=True)
        else:
            self._write(self.next_part(), data, state)

    def put(self, number: int, data: IO[bytes], state: State) -> None:
        """Make `data` the whole of a part. It must have all the records that the part has."""
        self._write(number, data, state)

    def leave_room(self, count: int, state: State) -> None:
        """Pass over so many parts. An empty one follows, as only a part in the middle is missed."""
        if not self.state.parts:
            self._write(0, io.BytesIO(), dataclasses.replace(self.state, board=state.board))
        self._write(self.next_part() + count, io.BytesIO(), state)

    def open(self, number: int) -> IO[bytes]:
        """Open a part, once it is seen to be as it was written."""
        self._check(number)
        name = part_name(self.path, number)
        return open(name, "rb") if os.path.exists(name) else io.BytesIO()

    def note(self, state: State) -> None:
        if state != self.state:
            self._save([state])
            self.state = state

    def check(self) -> None:
        """Raise unless every part is as it was written."""
        for number in range(len(self.state.parts)):
            self._check(number)

    def _write(self, number: int, data: IO[bytes], state: State, extend: bool = False) -> None:
        self._check(number)
        parts = self.state.parts + [_NOTHING] * (number + 1 - len(self.state.parts))
        with replacing(part_name(self.path, number)) as file:
            if extend:
                with open(part_name(self.path, number), "rb") as old:
                    shutil.copyfileobj(old, file)
            data.seek(0)
            shutil.copyfileobj(data, file)
            parts[number] = file.tell(), digest_of(file)
            state = dataclasses.replace(state, parts=parts)
            self._save([state, self.state])
        self.state = state

    def _check(self, number: int) -> None:
        if not self._agrees(self.state, number):
            raise _changed(part_name(self.path, number))

    def _agrees(self, state: State, number: int) -> bool:
        digest = (state.parts[number] if number < len(state.parts) else _NOTHING)[1]
        with (
            contextlib.suppress(FileNotFoundError),
            open(part_name(self.path, number), "rb") as file,
        ):
            return digest_of(file) == digest
        return digest == _NOTHING[1]

    def _hidden(self, ending: str) -> str:
        folder, name = os.path.split(self.path)
        return os.path.join(folder, f".{name}.{ending}")

    def _save(self, states: list[State]) -> None:
        listed = [dataclasses.asdict(state) for state in states]
        with replacing(self._hidden("sync")) as file:
            file.write(json.dumps({"version": 1, "states": listed}, default=_packed).encode())

    def _load(self) -> State | None:
        """Return the state that the parts are in, or None if there are none."""
        paths = files_of(self.path)
        if not paths or not os.path.exists(self._hidden("sync")):
            return None
        try:
            with open(self._hidden("sync"), "rb") as file:
                states = [_state(each) for each in json.load(file, object_hook=_unpacked)["states"]]
        except (ValueError, KeyError, TypeError, zlib.error):
            raise _changed(self._hidden("sync")) from None
        last = max(paths)
        for state in states:
            if len(state.parts) == last + 1 and state.parts[-1][0] == os.path.getsize(paths[last]):
                # To fill a place need not change the size of the last part.
                pairs = enumerate(zip(state.parts, states[-1].parts, strict=False))
                if all(self._agrees(state, n) for n, (ours, other) in pairs if ours != other):
                    return state
        raise _changed(self.path)


def is_archive(path: str) -> bool:
    folder, name = os.path.split(path)
    return os.path.exists(os.path.join(folder, f".{name}.sync"))


def _names(remote: str) -> list[str]:
    plain = local_name(remote)
    joined = local_name(remote.replace("/", "_"))
    names = [plain, joined, f"{zlib.crc32(remote.encode()):08x}_{joined}"]
    # Names with a leading dot are the notes', and a log must not pass for another's part.
    return ["_" * (name[0] == ".") + name + ".salz" * (log_of(name) != name) for name in names]


def _changed(name: str) -> ArchiveError:
    return ArchiveError(f"{name} is not as sync left it: restore it, or choose another folder")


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
