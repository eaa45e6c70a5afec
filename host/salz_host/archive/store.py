"""One log's archive in a folder: parts that only ever grow, and a note of how far they go.

The note is written before a part is replaced by its longer self, and holds the state for either
outcome. The part tells which came about, so the two agree wherever a run is cut short.

A part that the board has lost gets a place here: a part that is missing, empty or damaged as well,
so that every reader names the gap. If the board's comes back, it is put there, in its order.
"""

import contextlib
import dataclasses
import io
import os
import shutil
from typing import IO

from ..device.files import digest_of
from ..logs import files_of, is_archive, note_of, part_name
from ..writing import replacing
from .naming import path_for
from .state import State, changed, read_note, write_note

_PART = 1 << 18  # a part takes more while it is smaller than this
_NOTHING = 0, digest_of(io.BytesIO())


class Archive:
    def __init__(self, folder: str, remote: str) -> None:
        """The caller holds the folder's lock for as long as it uses this."""
        self.path = path_for(folder, remote)
        self._incoming = os.path.join(folder, f".{os.path.basename(self.path)}.incoming")
        self.state = self._load() or State(remote, "")

    def incoming(self, number: int) -> IO[bytes]:
        """Open the file that one of the board's is copied to. A later run can go on with it."""
        name = f"{self._incoming}{number}"
        return open(name, "r+b" if os.path.exists(name) else "w+b")

    def tidy(self) -> None:
        folder, start = os.path.split(self._incoming)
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
            write_note(note_of(self.path), [state])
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
            write_note(note_of(self.path), [state, self.state])
        self.state = state

    def _check(self, number: int) -> None:
        if not self._agrees(self.state, number):
            raise changed(part_name(self.path, number))

    def _agrees(self, state: State, number: int) -> bool:
        digest = (state.parts[number] if number < len(state.parts) else _NOTHING)[1]
        with (
            contextlib.suppress(FileNotFoundError),
            open(part_name(self.path, number), "rb") as file,
        ):
            return digest_of(file) == digest
        return digest == _NOTHING[1]

    def _load(self) -> State | None:
        """Return the state that the parts are in, or None if there are none."""
        paths = files_of(self.path)
        if not paths or not is_archive(self.path):
            return None
        states = read_note(note_of(self.path))
        last = max(paths)
        for state in states:
            if len(state.parts) == last + 1 and state.parts[-1][0] == os.path.getsize(paths[last]):
                # To fill a place need not change the size of the last part.
                pairs = enumerate(zip(state.parts, states[-1].parts, strict=False))
                if all(self._agrees(state, n) for n, (ours, other) in pairs if ours != other):
                    return state
        raise changed(self.path)
