"""What the rules of one visit share: the board's log, the archive, and the state between them."""

import contextlib
import dataclasses
import shutil
import tempfile
from typing import Any

from ..device.files import BoardFiles, Progress
from ..device.remote_logs import RemoteLog
from ..logs import JOURNAL, moved_from
from .likeness import TAIL, Likeness, begins_as, compare
from .pieces import Piece
from .report import Report
from .state import Known
from .store import Archive


class Visit:
    """`state` runs ahead of the archive's own, which takes it over with each piece."""

    def __init__(
        self,
        board: BoardFiles,
        log: RemoteLog,
        archive: Archive,
        report: Report,
        progress: Progress,
    ) -> None:
        self.board = board
        self.log = log
        self.archive = archive
        self.report = report
        self.state = dataclasses.replace(archive.state, board=board.identity or archive.state.board)
        self.parts = [number for number in log.sizes if number != JOURNAL]
        self.newest = max(self.parts, default=JOURNAL)
        self.compared: dict[int, Likeness] = {}
        self._progress = progress
        self._fetched = contextlib.ExitStack()

    def close(self) -> None:
        self._fetched.close()

    def update(self, **changes: Any) -> None:
        self.state = dataclasses.replace(self.state, **changes)

    def likeness(self, number: int) -> Likeness:
        """Compare one of the board's parts with what the archive knows of it."""
        if number not in self.compared:
            known = self.state.known[number]
            self.compared[number] = compare(self.board, self.log, number, known, self.archive)
        return self.compared[number]

    def fetch(self, number: int, start: int, old: bytes) -> Piece:
        """Fetch a file from `start`. `old` has the bytes before that which the rest depends on."""
        path, size = self.log.file(number), self.log.sizes[number]
        file = self._fetched.enter_context(tempfile.SpooledTemporaryFile(1 << 20))
        file.write(old)
        with self.archive.incoming(number) as incoming:
            self.board.fetch(path, start, size, incoming, self._progress)
            shutil.copyfileobj(incoming, file)
        moved = moved_from(file, self.log.sizes, self._read) if number == JOURNAL else 0
        return Piece(number, start - len(old), old, file, moved)

    def _read(self, number: int, at: int, count: int) -> bytes:
        return self.board.read(self.log.file(number), at, count)

    def describe(self, piece: Piece, earlier: Known | None) -> Known:
        """Return what is known of a part once `piece` is archived, and report its damage."""
        number = piece.number
        path, size = self.log.file(number), self.log.sizes[number]
        damage = earlier.damage if earlier and (earlier.damage or 0) < piece.start else None
        if damage is not None:
            self.report.damaged(number, damage)
        for gap in piece.contents.gaps:
            damage = piece.start + gap.start if damage is None else damage
            self.report.unreadable(piece, gap)
        spoilt = bool(
            earlier and (earlier.spoilt or not begins_as(self.board, path, size, earlier))
        )
        tail = self.board.read(path, max(size - TAIL, 0), TAIL)
        return Known(size, self.board.digest(path, 0, size), tail, damage, spoilt)
