"""Knows the order in which a mount's data was written, and finds the oldest. Use it in the turn.

No clock is needed. Each new journal takes a number higher than any in the folder, its *order*, and
the marks of its batch keep that. A part is as old as its last mark.
"""

from ..runtime.port import TYPE_CHECKING, const
from ..storage import disk
from ..storage.appending import JournalEnd
from ..storage.claims import claims
from ..storage.landmarks import last_mark
from ..storage.marks import place_in
from ..storage.names import folder_of
from ..storage.survey import Survey
from .listing import JOURNAL_ENDING, as_listed, logs_below

if TYPE_CHECKING:
    from collections.abc import Iterator

    from ..storage.file import File
    from .mount import Mount

    Oldest = tuple[str, int, int]  # a log, a number, and that of a part to begin first or 0

WHOLE_LOG = const(-1)  # in place of a part's number
_KEPT_IN_MIND = const(8)  # of the oldest, as finding them takes a look at every log
_SPARED_JOURNALS = const(8)  # the newest, and those written last, which may still be in use
_NEVER = const(0x3FFFFFFF)  # an order


class Piece:
    """A part of the log at `path`; or its journal, which goes only with the WHOLE_LOG."""

    def __init__(self, path: str, number: int, order: int, size: int, is_held: bool) -> None:
        """It `is_held` if `salz.open` may be adding to it. Its order may then be far too low."""
        self.path = path
        self.number = number
        self.order = order
        self.size = size
        self.is_held = is_held
        self.is_journal = number == WHOLE_LOG

    def rank(self) -> "tuple[bool, int, int, str]":
        """The lowest goes first. A journal may have taken data since it began, so it goes last."""
        return self.is_journal, self.order, self.number, self.path


class Ages:
    def __init__(self, mount: "Mount") -> None:
        self._mount = mount
        self._newest = -1  # order, once it is known
        self._oldest: list[Piece] = []  # at the last look
        self._first_journal = _NEVER  # the lowest order of one then. It may be a part by now.
        self._written: list[str] = []  # logs, of which the last is the latest

    def next_order(self) -> int:
        if self._newest < 0:
            newest = 0
            for piece in self._pieces():
                newest = max(newest, piece.order)
            self._newest = newest
        self._newest += 1
        return self._newest

    def note_write(self, path: str) -> None:
        if path not in self._written[-1:]:
            others = [other for other in self._written if other != path]
            self._written = (others + [path])[-_SPARED_JOURNALS:]

    def oldest(self, busy: str, share: int) -> "Oldest | None":
        """Return what to drop next. The `busy` log is being written.

        It keeps its journal, and its newest part while that is smaller than a `share`.
        """
        if self._oldest and self._oldest[0].order < self._first_journal:
            if found := _part(self._oldest.pop(0), busy, share):
                return found
        self._look()  # as files may have been renamed or written since
        while self._oldest:
            piece = self._oldest.pop(0)
            if not piece.is_journal:
                if found := _part(piece, busy, share):
                    return found
            elif piece.path != busy and piece.path not in self._written:
                return piece.path, WHOLE_LOG, 0
        return None

    def _look(self) -> None:
        """Find the oldest pieces. Journals are among them only where there are many."""
        oldest: list[Piece] = []
        journals, first_journal = 0, _NEVER
        for piece in self._pieces():
            if piece.is_held:
                continue
            if len(oldest) < _KEPT_IN_MIND or piece.rank() < oldest[-1].rank():
                oldest = sorted(oldest + [piece], key=Piece.rank)[:_KEPT_IN_MIND]
            if piece.is_journal:
                journals, first_journal = journals + 1, min(first_journal, piece.order)
        parts = sum(not piece.is_journal for piece in oldest)
        self._oldest = oldest[: parts + max(journals - _SPARED_JOURNALS, 0)]
        self._first_journal = first_journal

    def _pieces(self) -> "Iterator[Piece]":
        for path, sizes in logs_below(self._mount.folder):
            survey = Survey(path, as_listed(sizes))
            is_open = bool(claims.get(path))
            order = 0  # of what was written with no mount
            for number in sorted(survey.parts):
                part = survey.parts[number]
                if part.end and number not in survey.damaged:
                    order = max(order, _order_of(part))
                    yield Piece(
                        path, number, order, part.end, is_open and number == survey.newest()
                    )
            if JOURNAL_ENDING in sizes and (end := JournalEnd(path)).count >= 0:
                yield Piece(path, WHOLE_LOG, place_in(end.place).order, end.size, is_open)


def _order_of(part: "File") -> int:
    mark = last_mark(part)
    return mark.place.order if mark else 0


def _part(piece: Piece, busy: str, share: int) -> "Oldest | None":
    """Check that a part is as it was seen, and its log's oldest. The last takes its log along."""
    path, number = piece.path, piece.number
    if not disk.is_folder(folder_of(path)):
        return None
    survey = Survey(path)
    ours = [n for n, part in survey.parts.items() if part.end and n not in survey.damaged]
    if not ours or number != min(ours):
        return None
    part = survey.parts[number]
    if part.end != piece.size or _order_of(part) > piece.order:
        return None
    if len(ours) > 1:
        return path, number, 0
    if path == busy and piece.size < share and number == survey.newest():
        return None
    if path != busy and not survey.damaged and JournalEnd(path).size < 0:
        return path, WHOLE_LOG, 0
    return path, number, max(number + 1, survey.newest())
