"""Adds each step of a visit to the archive.

Parts are copied as they are. A journal's records are compressed here. The board later compresses
them too, so they are remembered, and skipped when they turn up in a part. Records that cannot be
had leave a gap in the archive too.
"""

import io
import struct
import tempfile
from typing import IO

import salz
from salz.storage.heading import heading

from ..events import Gap, Heading, Packed
from ..logs import JOURNAL
from .pieces import Piece
from .state import Place
from .steps import Step
from .visit import Visit

_MOST_PLACES = 1000  # for one run of missing parts


class Adder:
    def __init__(self, visit: Visit, repeats: list[tuple[int, int]]) -> None:
        """`repeats` is the overlap of the last journal with the steps that are to come."""
        self._visit = visit
        self._archive = visit.archive
        self._repeats = list(repeats)

    def add(self, step: Step) -> None:
        if isinstance(step, range):
            self._leave_room(step)
        elif step.number == JOURNAL:
            self._add_journal(step)
        else:
            self._add_part(step)

    def _leave_room(self, lost: range) -> None:
        visit = self._visit
        first = self._archive.next_part()
        numbers = [*lost[: _MOST_PLACES - 1], *lost[_MOST_PLACES - 1 :][-1:]]
        places = {number: self._place(number, part) for part, number in enumerate(numbers, first)}
        visit.update(places=visit.state.places | places, sound=True, unclosed=b"")
        self._archive.leave_room(len(places), visit.state)
        visit.state = self._archive.state

    def _add_part(self, piece: Piece) -> None:
        visit = self._visit
        number, contents = piece.number, piece.contents
        earlier = visit.state.known.get(number)
        place = self._place(number, self._archive.next_part())
        size = contents.size - piece.old_size
        skip = self._skip(size)
        known = visit.describe(piece, earlier)
        visit.report.size += size - skip
        # A damaged part that is finished can be mended, unless it was damaged when first seen.
        placed = bool(contents.gaps) and number < visit.newest
        placed = placed and (earlier is None or earlier.damage is None)
        continues = bool(piece.old) and not (skip or placed)
        with tempfile.TemporaryFile() as out:
            if continues:
                piece.copy(len(piece.old), out)
            goes_on = continues or piece.copy_without(piece.old_size + skip, out)
            goes_on = goes_on and not placed and contents.health not in ("closed", "plain")
            visit.update(
                sound=known.damage is None and contents.health not in ("unflushed", "unchecked"),
                header=visit.state.header if contents.header is None else contents.header,
                known=visit.state.known | {number: known},
                places=visit.state.places | ({number: place} if placed else {}),
                unclosed=piece.read(contents.newest) if goes_on else b"",
            )
            self._commit(out, continues, alone=bool(contents.gaps))

    def _add_journal(self, piece: Piece) -> None:
        visit = self._visit
        header = visit.state.header
        blocks = []
        damage = b""
        for event in piece.events():
            if isinstance(event, Heading):
                header = bytes(event)
            elif isinstance(event, bytes):
                blocks.append(event)
            elif isinstance(event, Gap):
                visit.report.unreadable(piece, event)
                # What spoils only records that the archive has leaves no gap in it.
                if event.end > len(piece.old) and len(piece.read(0)) != len(visit.state.journal):
                    damage += piece.read(event.start, event.end - event.start)
        records = b"".join(blocks)
        unseen = records[self._skip(len(records)) :]
        visit.report.size += len(unseen)
        data = heading(header, "dense") if header != visit.state.header else b""
        data += (_compressed(unseen, blocks[-1], len(records)) if unseen else b"") + damage
        visit.update(header=header, journal=piece.read(0), ahead=list(map(bytes, blocks)))
        if data:
            visit.update(sound=not damage, unclosed=b"")
        self._commit(io.BytesIO(data), alone=bool(damage))

    def _place(self, number: int, part: int) -> Place:
        state = self._visit.state
        before = state.known.get(number)
        return Place(part, before, state.unclosed if before else b"", state.ahead)

    def _skip(self, size: int) -> int:
        """Return how many of the next `size` bytes of records the archive has from a journal."""
        skip = passed = 0
        while self._repeats and skip < size:
            lost, found = self._repeats.pop(0)
            count = min(found, size - skip)
            skip += count
            passed += lost + count
            if count < found:
                self._repeats.insert(0, (0, found - count))
        ahead = []
        for entry in self._visit.state.ahead if skip == size else ():
            if passed < len(entry):
                ahead.append(entry[passed:])
            passed = max(passed - len(entry), 0)
        self._visit.update(ahead=ahead)
        return skip

    def _commit(self, data: IO[bytes], continues: bool = False, alone: bool = False) -> None:
        """Damage goes in a part `alone`, since behind other data it may pass for padding."""
        size = data.seek(0, io.SEEK_END)
        if size and alone and not continues:
            self._archive.put(self._archive.next_part(), data, self._visit.state)
        elif size or self._archive.state.parts:
            self._archive.add(data, self._visit.state, continues)
        else:
            return
        self._visit.state = self._archive.state


def _compressed(records: bytes, entry: bytes, total: int) -> bytes:
    """Compress the last of a journal's `total` bytes of records, which end with `entry`.

    Whole packed ones keep their layout. A journal of version 2 has none, so its last entry is a
    block of its own: a reader of packed records then goes by the sizes of the blocks.
    """
    if isinstance(entry, Packed):
        size = struct.calcsize(entry.record)
        if len(records) % size == total % size == 0:
            return salz.compress(records, format="samples", record=entry.record)
    last = len(entry)
    out = io.BytesIO()
    compressor = salz.Compressor(out)
    compressor.write(records[:-last])
    compressor.flush()
    compressor.write(records[-last:])
    compressor.close()
    return out.getvalue()
