"""Knows the order in which a mount's data was written, and drops the oldest. Use it in the turn.

No clock is needed. Each new journal takes a number higher than any in the folder, its *order*, and
the marks of its batch keep that. A part is as old as its last mark.
"""

from ..runtime.port import TYPE_CHECKING, const
from ..storage import disk
from ..storage.appending import JournalEnd
from ..storage.claims import release
from ..storage.landmarks import last_mark
from ..storage.marks import place_in
from ..storage.names import part_name
from ..storage.parts import drop_part
from ..storage.survey import Survey
from .listing import JOURNAL_ENDING, as_listed, logs_below

if TYPE_CHECKING:
    from collections.abc import Iterator

    from .mount import Mount

    Age = tuple[bool, int, int, str, int]  # is a journal, order, number, log, size

_REMEMBERED = const(8)  # of the oldest, as finding them takes a look at every log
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

    def drop_oldest(self, busy: str, share: int) -> bool:
        """Tell whether there was anything to drop.

        The `busy` log is being written. It keeps its journal, and a part smaller than `share`
        that is its newest.
        """
        for is_fresh in False, True:
            if is_fresh:
                self._oldest = self._find_oldest()
            while self._oldest:
                is_journal, _, number, path, size = self._oldest.pop(0)
                if is_journal:
                    if is_fresh and path != busy:
                        self._drop_log(path)
                        return True
                elif self._drop_part(path, number, size, share if path == busy else -1):
                    return True
        return False

    def _find_oldest(self) -> "list[Age]":
        """A journal is newer than any part, and is dropped only where there are many."""
        oldest: list[Age] = []
        journals = 0
        for age in self._all():
            journals += age[0]
            oldest = sorted(oldest + [age])[:_REMEMBERED]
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

    def _drop_part(self, path: str, number: int, size: int, spared: int) -> bool:
        """Drop it if it is as it was, and its log's oldest. The last takes its log along."""
        survey = Survey(path)
        ours = [n for n, part in survey.parts.items() if part.end and n not in survey.damaged]
        if number != min(ours, default=-1) or survey.parts[number].end != size:
            return False
        if number == max(ours):
            if size < spared and number == survey.newest():
                return False
            release(path)
            if spared < 0 and not survey.damaged and JournalEnd(path).size < 0:
                self._drop_log(path)
                return True
            disk.Write(part_name(path, max(number + 1, survey.newest())), 0, b"").run()
        drop_part(path, number)
        return True

    def _drop_log(self, path: str) -> None:
        from ..storage.removal import remove_log

        self._mount.forget(path)
        remove_log(path)
