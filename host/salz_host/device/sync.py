"""Adds what is new in a board's log to its archive.

Parts are copied as they are, from where the last visit stopped. A journal's records are
compressed here. The board later compresses them too, so they are remembered, and skipped when
they turn up in a part. Records that cannot be had leave a gap in the archive too.
"""

import contextlib
import hashlib
import io
import itertools
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import IO

import salz
from salz.storage.heading import heading

from ..events import Gap, Heading
from ..logs import JOURNAL, holes, moved_from, part_name
from .archive import Archive, ArchiveError, Known, Place
from .likeness import TAIL, Likeness, begins_as, compare
from .pieces import Piece, includes, overlap
from .pull import Flash, Progress, RemoteLog

_REMEMBERED = 64  # parts before the board's oldest, in case they come back
_MOST_PLACES = 1000  # for one run of missing parts


@dataclass
class Report:
    size: int = 0  # of the records that were new
    notes: list[str] = field(default_factory=list)
    gaps: list[str] = field(default_factory=list)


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
    archive.note(replace(archive.state, known={}, places={}, unclosed=b"", journal=b"", ahead=[]))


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
        self._parts = [number for number in log.sizes if number != JOURNAL]
        self._newest = max(self._parts, default=JOURNAL)
        self._likeness: dict[int, Likeness] = {}
        self._overlap: list[tuple[int, int]] = []  # of the last journal, with what is to come

    def run(self) -> Report:
        last = self._frontier()
        anchored = self._find_anchor()
        kept = self._frontier() is not None
        rotated = bool(self._state.parts and self._parts) and not anchored
        first = 1 if 0 in self._log.survey.texts else 0  # the part that a new log begins with
        rotated = rotated and self._parts[0] > (last or first)
        after_a_loss = rotated or self._frontier() in self._state.places
        for number in self._parts:
            self._review(number)

        # The records that were in the journal come first, if the board still has them.
        looked, steps = itertools.tee(self._steps())
        self._overlap = overlap(self._state.ahead, self._news(looked, after_a_loss))
        whole = not any(holes(self._log.path, self._log.sizes))  # or a gap may have taken them
        begun = not kept and (last is not None or self._state.ahead and whole)
        if (rotated or begun) and not self._overlap:
            self._tell_of_break(rotated, last)

        for step in steps:
            if isinstance(step, range):
                self._leave_room(step)
            else:
                (self._add_journal if step.number == JOURNAL else self._add_part)(step)
        if JOURNAL not in self._log.sizes:
            self._state = replace(self._state, journal=b"", ahead=[])
        if self._archive.state.parts:
            self._archive.note(self._state)
        self._report.gaps += [text for _, text in holes(self._log.path, self._log.sizes)]
        self._report.gaps = list(dict.fromkeys(self._report.gaps))
        return self._report

    def _frontier(self) -> int | None:
        """Return the newest of the board's parts that the archive has, or keeps a place for."""
        return max([*self._state.known, *self._state.places], default=None)

    def _find_anchor(self) -> bool:
        """Tell whether a part shows that this is the same log. If not, forget the last."""
        state, sizes = self._state, self._log.sizes
        last = self._frontier()
        # With no part to judge by, it is taken for the same if it has gone further.
        anchored, same = False, last is not None and self._newest > last
        for number in sorted((n for n in state.known if sizes.get(n)), reverse=True):
            likeness = self._compare(number)
            anchored = likeness in (Likeness.SAME, Likeness.CHANGED)
            same = anchored or same and likeness is Likeness.BLANK
            if anchored or likeness is Likeness.OTHER:
                break
        if not same:
            self._state = replace(state, known={}, places={}, unclosed=b"")
            return False
        # The board writes on at the end of its newest part, whatever that has lost.
        newest = state.known.get(self._newest)
        end = self._newest + bool(newest and newest.size <= sizes[self._newest])
        known = {n: part for n, part in state.known.items() if n < end}
        self._state = replace(
            state,
            known={n: part for n, part in known.items() if n >= self._parts[0] - _REMEMBERED},
            places={n: place for n, place in state.places.items() if n < self._newest},
        )
        if self._frontier() != last or self._newest in state.places:
            self._state = replace(self._state, unclosed=b"")
        return anchored

    def _compare(self, number: int) -> Likeness:
        if number not in self._likeness:
            self._likeness[number] = self._compare_with(number, self._state.known[number])
        return self._likeness[number]

    def _compare_with(self, number: int, known: Known) -> Likeness:
        return compare(self._flash, self._log, number, known, self._archive)

    def _review(self, number: int) -> None:
        """Look at a part that the archive has reached, for damage and for what has come back."""
        size, path = self._log.sizes[number], self._log.file(number)
        known, last = self._state.known.get(number), self._frontier()
        if not size or last is None or number > last:
            return
        if known is None:
            same = False
        elif number in self._likeness:
            same = self._likeness[number] is Likeness.SAME
        else:
            same = begins_as(self._flash, path, size, known)
            same = same or known.spoilt and self._compare(number) is Likeness.SAME
        grown = known is None or size > known.size
        place = self._state.places.get(number)
        if place and (grown or not same or known == place.before):
            self._fill(number)
        elif known and not same:
            self._name_change(number)
        elif grown and number < last:
            self._report.gaps.append(
                f"{self._name(number)} has records from before some that are archived: "
                "copy them with `salz pull`"
            )
        elif known and known.damage is not None and not grown:
            self._name_damage(number, known.damage)

    def _steps(self) -> Iterator[Piece | range]:
        """Yield what is new in order: each piece as it is fetched, and each run of lost parts."""
        sizes, known = self._log.sizes, self._state.known
        last = self._frontier()
        first = 0 if last is None else last + (last in self._state.places)
        lost = max(first, min(self._parts, default=0))  # where such a run would begin
        for number in self._parts:
            had = known[number].size if number in known else 0
            if number < first or number < self._newest and sizes[number] < max(had, 1):
                continue
            if lost < number:
                yield range(lost, number)
            lost = number + 1
            if sizes[number] > had:
                yield self._fetch(number, had, self._state.unclosed if had else b"")
        if JOURNAL in sizes:
            old, path = self._archive.state.journal, self._log.file(JOURNAL)
            if old and (
                sizes[JOURNAL] < len(old) or self._flash.digest(path, 0, len(old)) != _digest(old)
            ):
                old = b""
            yield self._fetch(JOURNAL, len(old), old)

    def _news(self, steps: Iterable[Piece | range], after_a_loss: bool) -> Iterator[bytes | None]:
        if after_a_loss:
            yield None
        for step in steps:
            if isinstance(step, range):
                yield None
            else:
                # A journal is read whole at each visit, so its old records count.
                yield from (replace(step, old=b"") if step.number == JOURNAL else step).news()

    def _tell_of_break(self, rotated: bool, last: int | None) -> None:
        if not rotated:
            note = "the log was begun again since the last visit, or this is another board"
        elif last is not None and last + 1 in self._log.sizes:
            note = "rotation may have dropped records since the last visit"
        else:
            note = "rotation has dropped records since the last visit"
        self._report.notes.append(note)

    def _fetch(self, number: int, start: int, old: bytes) -> Piece:
        path, size = self._log.file(number), self._log.sizes[number]
        file = self._stack.enter_context(tempfile.SpooledTemporaryFile(1 << 20))
        file.write(old)
        with self._archive.incoming(number) as incoming:
            self._flash.fetch(path, start, size, incoming, self._progress)
            shutil.copyfileobj(incoming, file)
        moved = moved_from(file, self._log.sizes) if number == JOURNAL else 0
        return Piece(number, start - len(old), old, file, moved)

    def _place(self, number: int, part: int) -> Place:
        before = self._state.known.get(number)
        return Place(part, before, self._state.unclosed if before else b"", self._state.ahead)

    def _leave_room(self, lost: range) -> None:
        first = self._archive.next_part()
        numbers = [*lost[: _MOST_PLACES - 1], *lost[_MOST_PLACES - 1 :][-1:]]
        places = {number: self._place(number, part) for part, number in enumerate(numbers, first)}
        self._state = replace(
            self._state, places=self._state.places | places, sound=True, unclosed=b""
        )
        self._archive.leave_room(len(places), self._state)
        self._state = self._archive.state

    def _add_part(self, piece: Piece) -> None:
        number, contents = piece.number, piece.contents
        earlier = self._state.known.get(number)
        place = self._place(number, self._archive.next_part())
        size = contents.size - piece.old_size
        skip = self._skip(size)
        self._report.size += size - skip
        known = self._describe(piece, earlier)
        # A damaged part that is finished can be mended, unless it was damaged when first seen.
        placed = bool(contents.gaps) and number < self._newest
        placed = placed and (earlier is None or earlier.damage is None)
        continues = bool(piece.old) and not (skip or placed)
        with tempfile.TemporaryFile() as out:
            if continues:
                piece.copy(len(piece.old), out)
            goes_on = continues or piece.copy_without(piece.old_size + skip, out)
            goes_on = goes_on and not placed and contents.health not in ("closed", "plain")
            self._state = replace(
                self._state,
                sound=known.damage is None and contents.health not in ("unflushed", "unchecked"),
                header=self._state.header if contents.header is None else contents.header,
                known=self._state.known | {number: known},
                places=self._state.places | ({number: place} if placed else {}),
                unclosed=piece.read(contents.newest) if goes_on else b"",
            )
            self._commit(out, continues, alone=bool(contents.gaps))

    def _fill(self, number: int) -> None:
        """Put a part that has come back in its place, if it has all that the place has."""
        place, size = self._state.places[number], self._log.sizes[number]
        before = place.before
        if before and self._compare_with(number, before) is Likeness.OTHER:
            before = None
        start = before.size if before else 0
        if size < start:
            self._name_change(number)
            return
        piece = self._fetch(number, start, place.unclosed if before else b"")
        found = overlap(place.ahead, itertools.chain([None], piece.news(), [None]))
        skip = piece.old_size + sum(count for _, count in found)
        with tempfile.TemporaryFile() as out:
            piece.copy_without(skip, out)
            if not out.tell():
                out.write(salz.compress(b""))  # an empty part would still be a gap
            with self._archive.open(place.part) as old:
                if not includes(out, old):
                    self._name_change(number)
                    return
                had = Piece(number, 0, b"", old).contents.size
            self._report.size += piece.contents.size - skip - had
            places = dict(self._state.places)
            if not piece.contents.gaps:
                del places[number]
            known = self._state.known | {number: self._describe(piece, before)}
            self._archive.put(place.part, out, replace(self._state, known=known, places=places))
        self._state = self._archive.state
        if not piece.contents.gaps:
            self._report.notes.append(f"{self._name(number)} is back, and fills its gap")

    def _describe(self, piece: Piece, earlier: Known | None) -> Known:
        """Return what is known of a part once `piece` is archived, and name its damage."""
        number = piece.number
        path, size = self._log.file(number), self._log.sizes[number]
        damage = earlier.damage if earlier and (earlier.damage or 0) < piece.start else None
        if damage is not None:
            self._name_damage(number, damage)
        for gap in piece.contents.gaps:
            damage = piece.start + gap.start if damage is None else damage
            self._name_gap(piece, gap)
        spoilt = bool(
            earlier and (earlier.spoilt or not begins_as(self._flash, path, size, earlier))
        )
        tail = self._flash.read(path, max(size - TAIL, 0), TAIL)
        return Known(size, self._flash.digest(path, 0, size), tail, damage, spoilt)

    def _add_journal(self, piece: Piece) -> None:
        header = self._state.header
        blocks = []
        damage = b""
        for event in piece.events():
            if isinstance(event, Heading):
                header = bytes(event)
            elif isinstance(event, bytes):
                blocks.append(event)
            elif isinstance(event, Gap):
                self._name_gap(piece, event)
                # What spoils only records that the archive has leaves no gap in it.
                if event.end > len(piece.old) and len(piece.read(0)) != len(self._state.journal):
                    damage += piece.read(event.start, event.end - event.start)
        records = b"".join(blocks)
        unseen = records[self._skip(len(records)) :]
        self._report.size += len(unseen)
        data = heading(header, "dense") if header != self._state.header else b""
        data += (salz.compress(unseen) if unseen else b"") + damage
        self._state = replace(self._state, header=header, journal=piece.read(0), ahead=blocks)
        if data:
            self._state = replace(self._state, sound=not damage, unclosed=b"")
        self._commit(io.BytesIO(data), alone=bool(damage))

    def _skip(self, size: int) -> int:
        """Return how many of the next `size` bytes of records the archive has from a journal."""
        skip = passed = 0
        while self._overlap and skip < size:
            lost, found = self._overlap.pop(0)
            count = min(found, size - skip)
            skip += count
            passed += lost + count
            if count < found:
                self._overlap.insert(0, (0, found - count))
        ahead = []
        for entry in self._state.ahead if skip == size else ():
            ahead += [entry[passed:]] * (passed < len(entry))
            passed = max(passed - len(entry), 0)
        self._state = replace(self._state, ahead=ahead)
        return skip

    def _commit(self, data: IO[bytes], continues: bool = False, alone: bool = False) -> None:
        """Damage goes in a part `alone`, since behind other data it may pass for padding."""
        size = data.seek(0, io.SEEK_END)
        if size and alone and not continues:
            self._archive.put(self._archive.next_part(), data, self._state)
        elif size or self._archive.state.parts:
            self._archive.add(data, self._state, continues)
        else:
            return
        self._state = self._archive.state

    def _name(self, number: int) -> str:
        return part_name(self._log.name, number)

    def _name_change(self, number: int) -> None:
        self._report.gaps.append(f"{self._name(number)} has changed since it was archived")

    def _name_damage(self, number: int, at: int) -> None:
        self._report.gaps.append(f"{self._name(number)} is damaged at byte {at}")

    def _name_gap(self, piece: Piece, gap: Gap) -> None:
        where = f"bytes {piece.start + gap.start} to {piece.start + gap.end}"
        self._report.gaps.append(f"{self._name(piece.number)}: {where} are unreadable: {gap.error}")


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
