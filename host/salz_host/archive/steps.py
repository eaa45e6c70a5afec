"""Works out what is new on the board, and fetches it in order."""

import dataclasses
import hashlib
from collections.abc import Iterable, Iterator

from ..logs import JOURNAL
from .pieces import Piece
from .visit import Visit

Step = Piece | range  # a range has the numbers of a run of parts that the board has lost


def steps_of(visit: Visit) -> Iterator[Step]:
    """Yield each step. A piece is fetched only when it is asked for."""
    sizes, known = visit.log.sizes, visit.state.known
    last = visit.state.frontier
    first = last or 0
    if last in visit.state.places:  # then the review has seen to it
        first += 1
    lost = max(first, min(visit.parts, default=0))  # where a run of lost parts would begin
    for number in visit.parts:
        had = known[number].size if number in known else 0
        if number < first or number < visit.newest and sizes[number] < max(had, 1):
            continue
        if lost < number:
            yield range(lost, number)
        lost = number + 1
        if sizes[number] > had:
            yield visit.fetch(number, had, visit.state.unclosed if had else b"")
    if JOURNAL in sizes:
        old = _journal_so_far(visit)
        yield visit.fetch(JOURNAL, len(old), old)


def records_of(steps: Iterable[Step], after_a_loss: bool) -> Iterator[bytes | None]:
    """Yield the records that the steps bring, and None wherever some are lost."""
    if after_a_loss:
        yield None
    for step in steps:
        if isinstance(step, range):
            yield None
        elif step.number == JOURNAL:  # it is read whole at each visit, so its old records count
            yield from dataclasses.replace(step, old=b"").news()
        else:
            yield from step.news()


def _journal_so_far(visit: Visit) -> bytes:
    """Return the journal as the last visit saw it, if it still begins so."""
    old = visit.archive.state.journal
    if not old or visit.log.sizes[JOURNAL] < len(old):
        return b""
    now = visit.board.digest(visit.log.file(JOURNAL), 0, len(old))
    return old if now == hashlib.sha256(old).hexdigest() else b""
