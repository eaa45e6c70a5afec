"""Notices when a visit brings another header or layout than the archive's last."""

import re

from ..changes import Changes
from ..decoder.header import MAGIC, SIZE
from ..decoder.layouts import is_sound
from ..events import Packed
from ..logs import files_of
from .pieces import Piece
from .store import Archive

_SAMPLES = re.compile(
    re.escape(MAGIC) + rb"[\x02\x04]\x03.(.)", re.DOTALL
)  # ends with a layout's size


class Watch:
    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        self._changes = Changes(archive.state.header, begun=bool(archive.state.parts))

    def changes_in(self, piece: Piece) -> list[str]:
        """Describe each change that the piece brings. Call this before it is added."""
        found = []
        for mark in piece.contents.marks:
            if isinstance(mark, Packed) and not self._changes.record:
                self._changes.record = _last_layout(self._archive.path)
            if change := self._changes.made_by(mark):
                found.append(change)
        return found


def _last_layout(log: str) -> str:
    """Look for the last segment of samples by its header, which spares decoding the archive."""
    for path in reversed(files_of(log).values()):
        with open(path, "rb") as file:
            data = file.read()
        for found in reversed(list(_SAMPLES.finditer(data))):
            start = found.start() + SIZE
            layout = data[start : start + found[1][0]].decode("latin-1")
            if is_sound(layout):
                return layout
    return ""
