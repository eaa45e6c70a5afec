"""Looks again at the parts that the archive has reached, for damage and for what has come back."""

import dataclasses
import itertools
import tempfile

import salz

from .likeness import Likeness, begins_as, compare
from .overlap import overlap
from .pieces import Piece, includes
from .state import Known
from .visit import Visit


def review(visit: Visit, number: int) -> None:
    size, last = visit.log.sizes[number], visit.state.frontier
    if not size or last is None or number > last:
        return
    known = visit.state.known.get(number)
    same = known is not None and _is_same(visit, number, known)
    grown = known is None or size > known.size
    place = visit.state.places.get(number)
    if place and (grown or not same or known == place.before):
        _fill(visit, number)
    elif known and not same:
        visit.report.changed(number)
    elif grown and number < last:
        visit.report.too_early(number)
    elif known and known.damage is not None and not grown:
        visit.report.damaged(number, known.damage)


def _is_same(visit: Visit, number: int, known: Known) -> bool:
    """The board's hash is asked first, since a comparison may fetch the whole part."""
    if number not in visit.compared:
        if begins_as(visit.board, visit.log.file(number), visit.log.sizes[number], known):
            return True
        if not known.spoilt:
            return False
    return visit.likeness(number) is Likeness.SAME


def _fill(visit: Visit, number: int) -> None:
    """Put a part that has come back in its place, if it has all that the place has."""
    archive, place = visit.archive, visit.state.places[number]
    before = place.before
    if before and compare(visit.board, visit.log, number, before, archive) is Likeness.OTHER:
        before = None
    start = before.size if before else 0
    if visit.log.sizes[number] < start:
        visit.report.changed(number)
        return
    piece = visit.fetch(number, start, place.unclosed if before else b"")
    found = overlap(place.ahead, itertools.chain([None], piece.news(), [None]))
    skip = piece.old_size + sum(count for _, count in found)
    with tempfile.TemporaryFile() as out:
        piece.copy_without(skip, out)
        if not out.tell():
            out.write(salz.compress(b""))  # an empty part would still be a gap
        with archive.open(place.part) as old:
            if not includes(out, old):
                visit.report.changed(number)
                return
            had = Piece(number, 0, b"", old).contents.size
        places = dict(visit.state.places)
        if not piece.contents.gaps:
            del places[number]
        known = visit.state.known | {number: visit.describe(piece, before)}
        visit.report.size += piece.contents.size - skip - had
        archive.put(place.part, out, dataclasses.replace(visit.state, known=known, places=places))
    visit.state = archive.state
    if not piece.contents.gaps:
        visit.report.filled(number)
