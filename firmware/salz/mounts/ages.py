"""Knows the order in which a mount's data was written, and finds the oldest. Use it in the turn.

No clock is needed. Each new journal takes a number higher than any in the folder, its *order*, and
the marks of its batch keep that. A part is as old as its last mark.
"""

from ..runtime.port import TYPE_CHECKING, const
from ..storage.appending import JournalEnd
from ..storage.landmarks import last_mark
from ..storage.marks import place_in
from ..storage.survey import Survey
from .listing import JOURNAL_ENDING, as_listed, logs_below

if TYPE_CHECKING:
    from collections.abc import Iterator

    from .mount import Mount

    Age = tuple[bool, int, int, str, int]  # is a journal, order, number, log, size
    Oldest = tuple[str, int, int]  # a log, a number, and that of a part to begin first or 0

WHOLE_LOG = const(-1)  # in place of a part's number
_KEPT_IN_MIND = const(8)  # of the oldest, as finding them takes a look at every log
_SPARED_JOURNALS = const(8)  # the newest, which the program may still be writing


class Ages:
    def __init__(self, mount: "Mount") -> None:
        self._mount = mount
        self._newest = -1  # order, once it is known
        self._oldest: list[Age] = []

    def next_order(self) -> int:
        if self._newest < 0:
            newest = 0
            for age in self._all():
                newest = max(newest, age[1])
            self._newest = newest
        self._newest += 1
        return self._newest

    def oldest(self, busy: str, share: int) -> "Oldest | None":
        """Return what to drop next. The `busy` log is being written.

        It keeps its journal, and its newest part while that is smaller than a `share`.
        """
        for is_fresh in False, True:
            if is_fresh:
                self._oldest = self._find_oldest()
            while self._oldest:
                is_journal, _, number, path, size = self._oldest.pop(0)
                if is_journal and is_fresh and path != busy:
                    return path, WHOLE_LOG, 0
                if not is_journal and (found := _part(path, number, size, path == busy, share)):
                    return found
        return None

    def _find_oldest(self) -> "list[Age]":
        """A journal is newer than any part, and is dropped only where there are many."""
        oldest: list[Age] = []
        journals = 0
        for age in self._all():
            journals += age[0]
            oldest = sorted(oldest + [age])[:_KEPT_IN_MIND]
        parts = sum(not age[0] for age in oldest)
        return oldest[: parts + max(journals - _SPARED_JOURNALS, 0)]

    def _all(self) -> "Iterator[Age]":
        for path, sizes in logs_below(self._mount.folder):
            survey = Survey(path, as_listed(sizes))
            order = 0  # of what no mount wrote
            for number in sorted(survey.parts):
                part = survey.parts[number]
                if part.end and number not in survey.damaged:
                    mark = last_mark(part)
                    order = max(order, mark.place.order if mark else 0)
                    yield False, order, number, path, part.end
            if JOURNAL_ENDING in sizes and (end := JournalEnd(path)).count >= 0:
                yield True, place_in(end.place).order, 0, path, end.size


def _part(path: str, number: int, size: int, is_busy: bool, share: int) -> "Oldest | None":
    """Check that a part is as it was seen, and its log's oldest. The last takes its log along."""
    survey = Survey(path)
    ours = [n for n, part in survey.parts.items() if part.end and n not in survey.damaged]
    if number != min(ours, default=-1) or survey.parts[number].end != size:
        return None
    if len(ours) > 1:
        return path, number, 0
    if is_busy and size < share and number == survey.newest():
        return None
    if not is_busy and not survey.damaged and JournalEnd(path).size < 0:
        return path, WHOLE_LOG, 0
    return path, number, max(number + 1, survey.newest())
