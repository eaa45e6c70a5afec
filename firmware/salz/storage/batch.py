"""Compresses a journal's records into the log's parts, exactly once.

Each block is stored in one write with a mark, which says how far the records have moved. So a
batch may stop anywhere. The next one goes on from the last mark.
"""

from ..runtime.port import TYPE_CHECKING, const
from . import disk
from .direct import Direct
from .marks import Place
from .pacing import DISK_WORK
from .parts import Parts

if TYPE_CHECKING:
    from collections.abc import Iterator

    from .options import Options
    from .waiting import Waiting

_COPIED = const(1024)  # bytes of damage at a time


def batch_steps(options: "Options", parts: Parts) -> "Iterator[int]":
    """Move all that the journal holds, and delete it. Yield the work of each step.

    The program may add to the journal between two steps.
    """
    yield DISK_WORK  # which the caller has spent on finding the parts
    # Here, as this module is bundled with the parts, which a log with no journal uses too.
    from .waiting import Waiting

    journal = Waiting(options.path, parts.last_written())
    if journal.end == journal.first:  # it holds nothing
        disk.remove(journal.name)
        return
    plan = options.plan(journal.layout)
    place = Place(journal.place.run, journal.place.position + journal.moved, journal.place.order)
    store = Direct(options, plan, parts, journal.header, place)
    with _AsIfGone(options, parts, journal):
        store.choose_part(may_rotate=not (plan.unit and journal.moved))
    yield DISK_WORK

    at, count = journal.first, 0  # the next entry, and the bytes of records before it
    has_caught_up = False
    while True:
        found = journal.records_at(at, count) or journal.added_at(at, count)
        if not found and has_caught_up:
            break
        if not found:
            has_caught_up = True
            yield DISK_WORK  # the last step is the longest, so it is left for a flush of its own
            continue
        records, end = found
        new = records[max(journal.moved - count, 0) :]
        # A block ends only once more records are known to follow, and between two of them.
        rest = -count % (plan.unit or 1)  # of a record that the last entry ended within
        if store.is_spool_full() and rest < len(new):
            store.add(new[:rest])
            new = new[rest:]
            with _AsIfGone(options, parts, journal):
                store.commit(True, True)
            yield DISK_WORK
        store.add(new)
        yield end - at
        at, count = end, count + len(records)

    with _AsIfGone(options, parts, journal):
        store.commit(True, True)
        # Damage is copied as it is. It reads as a gap, and is there for whoever can use it.
        if not journal.ends_in_a_torn_seal(at):
            copied = max(journal.moved - count, 0)  # by an earlier batch, as positions count it
            for start in range(at + copied, journal.end, _COPIED):
                store.store_damage(journal.get(start, _COPIED))
    disk.remove(journal.name)


class _AsIfGone:
    """Goes round what may drop parts. The journal is about to go, so it costs few of them."""

    def __init__(self, options: "Options", parts: Parts, journal: "Waiting") -> None:
        self._parts = parts
        self._size = journal.size_now()  # which raises if the journal has gone since the last step
        self._reserved = min(max(journal.end, options.batch), (options.max_bytes or 0) // 2)

    def __enter__(self) -> None:
        self._parts.reserve(self._reserved)
        self._parts.count_as_free(self._size)

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        self._parts.count_as_free(0)
