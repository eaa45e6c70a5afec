"""Adds what is new in a board's log to its archive.

Parts are copied as they are, from where the last visit stopped. A journal's records are
compressed here. The board later compresses them too, so they are remembered, and skipped when
they turn up in a part.
"""

import contextlib
import hashlib
import io
import shutil
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import IO

import salz
from salz.storage.heading import heading

from ..decoder.scan import scan
from ..events import Gap, Heading, Segment
from ..logs import JOURNAL, holes, moved_from, part_name
from .archive import Archive, ArchiveError, Known
from .pull import Flash, Progress, RemoteLog

_TAIL = 32


@dataclass
class Report:
    size: int = 0  # of the records that were new
    notes: list[str] = field(default_factory=list)
    gaps: list[str] = field(default_factory=list)


@dataclass
class _Piece:
    """The new bytes of one of the board's files, behind the `old` ones that they depend on."""

    number: int
    start: int  # of `file`, in the board's
    old: int
    file: IO[bytes]
    moved: int = 0

    def events(self) -> Iterator[bytes | Segment | Gap]:
        self.file.seek(0)
        return scan(self.file, moved=self.moved)

    def records(self) -> Iterator[bytes]:
        for event in self.events():
            if isinstance(event, bytes) and not isinstance(event, Heading):
                yield event

    def read(self, start: int, count: int = -1) -> bytes:
        self.file.seek(start)
        return self.file.read(count)


def sync(
    flash: Flash, log: RemoteLog, archive: Archive, progress: Progress, new_board: bool = False
) -> Report:
    """Bring the archive up to date, a part at a time. Another board's log is refused."""
    before = archive.state.board
    if before and flash.identity and before != flash.identity and not new_board:
        raise ArchiveError(
            f"{archive.path} is from board {before}, and this is {flash.identity}: choose another "
            "folder with -o, or pass --new-board if this one has taken its place"
        )
    with contextlib.ExitStack() as stack:
        report = _Visit(flash, log, archive, progress, stack).run()
    archive.tidy()
    return report


def forget(archive: Archive) -> None:
    """Note that the board's log is deleted, so that all it holds next is new."""
    archive.note(replace(archive.state, known={}, unclosed=b"", journal=b"", ahead=[]))


class _Visit:
    def __init__(
        self,
        flash: Flash,
        log: RemoteLog,
        archive: Archive,
        progress: Progress,
        stack: contextlib.ExitStack,
    ) -> None:
        self._flash = flash
        self._log = log
        self._archive = archive
        self._progress = progress
        self._stack = stack
        self._report = Report()
        self._state = replace(archive.state, board=flash.identity or archive.state.board)
        self._skip = 0  # bytes of records to come that the archive has

    def run(self) -> Report:
        log = self._log
        last = max(self._state.known, default=None)
        anchor = self._find_anchor()
        numbers = [n for n in log.sizes if n == JOURNAL or anchor is None or n >= anchor]
        coming = (self._fetch(n) for n in numbers if n == JOURNAL or log.sizes[n] > self._known(n))

        # The records that were in the journal come first, if the board still has them.
        ahead = b"".join(self._state.ahead)
        pieces: list[_Piece] = []
        head = b""
        while len(head) < len(ahead) and (piece := next(coming, None)):
            pieces.append(piece)
            for data in piece.records():
                head += data[: len(ahead) - len(head)]
        parts = [number for number in log.sizes if number != JOURNAL]
        rotated = bool(self._state.parts and parts) and anchor is None and parts[0] > (last or 0)
        self._skip = self._overlap(head, rotated)
        if anchor is None and (rotated or last is not None or ahead) and not self._skip:
            self._tell_of_break(rotated, last)

        for source in pieces, coming:
            for piece in source:
                (self._add_journal if piece.number == JOURNAL else self._add_part)(piece)
        if JOURNAL not in log.sizes:
            self._state = replace(self._state, journal=b"", ahead=[])
        if self._archive.state.parts:
            self._archive.note(self._state)
        self._report.gaps += [text for _, text in holes(log.path, log.sizes)]
        return self._report

    def _known(self, number: int) -> int:
        return self._state.known[number].size if number in self._state.known else 0

    def _find_anchor(self) -> int | None:
        """Return the newest part that is known, and forget those that are no longer there."""
        known = {n: part for n, part in self._state.known.items() if n in self._log.sizes}
        anchor = max(known, default=None)
        if anchor is not None and not self._is_same(anchor):
            anchor = None
        if anchor is None:
            known = {}
        if anchor != max(self._state.known, default=None):
            self._state = replace(self._state, unclosed=b"")
        for number, part in known.items():
            if number != anchor and not self._has_start(number):
                self._report.gaps.append(f"{self._name(number)} has changed since it was archived")
            elif part.damage is not None and (
                number != anchor or part.size == self._log.sizes[number]
            ):
                self._report.gaps.append(f"{self._name(number)} is damaged at byte {part.damage}")
        self._state = replace(self._state, known=known)
        return anchor

    def _has_start(self, number: int) -> bool:
        part = self._state.known[number]
        fits = self._log.sizes[number] >= part.size
        return fits and self._flash.digest(self._log.file(number), 0, part.size) == part.digest

    def _is_same(self, number: int) -> bool:
        """Tell whether a part begins as it did, or would but for damage."""
        if self._has_start(number):
            return True
        part, path = self._state.known[number], self._log.file(number)
        if self._flash.read(path, part.size - len(part.tail), len(part.tail)) != part.tail:
            return False
        with tempfile.TemporaryFile() as copy:
            self._flash.fetch(path, 0, part.size, copy, lambda count: None)
            damaged = any(isinstance(event, Gap) for event in scan(copy))
        if damaged:
            self._report.gaps.append(f"{self._name(number)} has changed since it was archived")
        return damaged

    def _overlap(self, head: bytes, rotated: bool) -> int:
        """Return how much of `head` the archive has. Rotation may have dropped its start."""
        ahead = self._state.ahead
        for first in range(len(ahead) if rotated else bool(ahead)):
            if head.startswith(ahead[first]) and head.startswith(rest := b"".join(ahead[first:])):
                self._state = replace(self._state, ahead=ahead[first:])
                return len(rest)
        self._state = replace(self._state, ahead=[])
        return 0

    def _tell_of_break(self, rotated: bool, last: int | None) -> None:
        if not rotated:
            note = "the log was begun again since the last visit, or this is another board"
        elif last is not None and last + 1 in self._log.sizes:
            note = "rotation may have dropped records since the last visit"
        else:
            note = "rotation has dropped records since the last visit"
        self._report.notes.append(note)

    def _fetch(self, number: int) -> _Piece:
        path, size = self._log.file(number), self._log.sizes[number]
        incoming = self._stack.enter_context(self._archive.incoming(number))
        if number == JOURNAL:
            old = self._state.journal
            if old and (size < len(old) or self._flash.digest(path, 0, len(old)) != _digest(old)):
                old = b""
            start = len(old)
        else:
            start = self._known(number)
            old = self._state.unclosed if start else b""
        self._flash.fetch(path, start, size, incoming, self._progress)
        file = self._stack.enter_context(tempfile.SpooledTemporaryFile(1 << 20))
        file.write(old)
        shutil.copyfileobj(incoming, file)
        moved = moved_from(file, self._log.sizes) if number == JOURNAL else 0
        return _Piece(number, start - len(old), len(old), file, moved)

    def _add_part(self, piece: _Piece) -> None:
        size = self._log.sizes[piece.number]
        earlier = self._state.known.get(piece.number)
        damage = earlier.damage if earlier and (earlier.damage or 0) < piece.start else None
        if damage is not None:
            self._report.gaps.append(f"{self._name(piece.number)} is damaged at byte {damage}")
        header = self._state.header
        # What the old bytes gave has been counted.
        self._report.size -= sum(
            map(len, _Piece(0, 0, 0, io.BytesIO(piece.read(0, piece.old))).records())
        )
        copied = piece.old  # all before this is dealt with
        last: Segment | Gap | None = None
        newest = 0  # where the last segment begins
        records = bytearray()  # of the segment, while some are to be skipped
        with tempfile.TemporaryFile() as out:
            cuts = []
            for event in piece.events():
                if isinstance(event, Heading):
                    header = bytes(event)
                elif isinstance(event, bytes):
                    self._report.size += len(event)
                    records += event if self._skip else b""
                elif isinstance(event, Gap):
                    last = event
                    damage = piece.start + event.start if damage is None else damage
                    self._name_gap(piece, event)
                else:
                    last, newest = event, event.start
                    if records:
                        cuts.append((event, self._unseen(bytes(records))))
                        records.clear()
            for segment, unseen in cuts:
                out.write(piece.read(copied, segment.start - copied))
                out.write(salz.compress(unseen) if unseen else b"")
                copied = segment.end
            piece.file.seek(copied)
            shutil.copyfileobj(piece.file, out)
            closed = isinstance(last, Segment) and last.health in ("closed", "plain")
            digest = self._flash.digest(self._log.file(piece.number), 0, size)
            tail = self._flash.read(self._log.file(piece.number), max(size - _TAIL, 0), _TAIL)
            self._state = replace(
                self._state,
                sound=isinstance(last, Segment) and last.health not in ("unflushed", "unchecked"),
                header=header,
                known=self._state.known | {piece.number: Known(size, digest, tail, damage)},
                unclosed=b"" if closed or copied > newest and cuts else piece.read(newest),
            )
            self._commit(out, continues=bool(piece.old))

    def _add_journal(self, piece: _Piece) -> None:
        header = self._state.header
        blocks = []
        for event in piece.events():
            if isinstance(event, Heading):
                header = bytes(event)
            elif isinstance(event, bytes):
                blocks.append(event)
            elif isinstance(event, Gap):
                self._name_gap(piece, event)
        self._report.size += sum(map(len, blocks))
        unseen = self._unseen(b"".join(blocks))
        data = heading(header, "dense") if header != self._state.header else b""
        data += salz.compress(unseen) if unseen else b""
        self._state = replace(self._state, header=header, journal=piece.read(0), ahead=blocks)
        if data:
            self._state = replace(self._state, sound=True, unclosed=b"")
        self._commit(io.BytesIO(data))

    def _unseen(self, records: bytes) -> bytes:
        """Return `records`, less those at their start that the archive has."""
        count = min(self._skip, len(records))
        self._skip -= count
        self._report.size -= count
        if count:
            rest = b"".join(self._state.ahead)[count:]
            self._state = replace(self._state, ahead=[rest] * bool(rest))
        return records[count:]

    def _commit(self, data: IO[bytes], continues: bool = False) -> None:
        if self._archive.state.parts or data.seek(0, io.SEEK_END):
            self._archive.add(data, self._state, continues)
            self._state = self._archive.state

    def _name(self, number: int) -> str:
        return part_name(self._log.name, number)

    def _name_gap(self, piece: _Piece, gap: Gap) -> None:
        where = f"bytes {piece.start + gap.start} to {piece.start + gap.end}"
        self._report.gaps.append(f"{self._name(piece.number)}: {where} are unreadable: {gap.error}")


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
