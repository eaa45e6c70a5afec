"""Puts marks and tallies round the blocks that a store adds to a log's parts."""

from ..runtime.port import const, os, ticks_ms
from .appending import first_entries
from .entries import JOURNAL_START
from .landmarks import end_of
from .marks import Mark, Place, run_from
from .names import mounted
from .parts import Parts

_WORTH_A_MARK = const(4096)  # bytes of records
_SURELY_MARKED = const(1 << 20)  # as a tally counts only so far
_NO_PART = const(-1)


def new_journal(place: Place, tag: bytes, layout: bytes, header: bytes) -> bytes:
    return JOURNAL_START + tag + first_entries(place.packed(), layout, header)


def next_place(parts: Parts, order: int = 0) -> Place:
    """Return the beginning of a new run, at the log's end. By default its order is the last's."""
    part = parts.last_written()
    end = end_of(part) if part else None
    last = end.place if end else Place(0, 0, 0)
    chance = os.urandom(4) if hasattr(os, "urandom") else b""
    run = run_from(chance + last.packed() + b"%d" % ticks_ms())
    return Place(run, last.position, order or last.order)


def order_for(path: str) -> int:
    """Return the order that dates new data, if a mount's limits apply to its log; or else 0."""
    for mount in mounted.values():
        if mount.has_limits and path.startswith(mount.folder.rstrip("/") + "/"):
            try:
                return mount.kept_up().ages.next_order()
            except MemoryError:
                pass  # the data comes first
    return 0


class Marker:
    """`frame` says what to write, and `note_stored` that it is on the disk."""

    def __init__(self, parts: Parts, as_members: bool, place: "Place | None") -> None:
        """Given a `place`, it begins there, and ends each block with a mark."""
        self._parts = parts
        self._as_members = as_members
        self._marks_all = place is not None
        end = end_of(parts.newest())
        self._needs_lead = bool(place) or not end
        if not place:
            place = end.place if end else next_place(parts)
            if order := order_for(parts.newest().name):
                place.order, self._needs_lead = order, True
        # Where the stored records end, and the part whose span goes on there.
        if end:
            self._end = Mark(place, end.start, end.size, end.since), parts.number
        else:
            self._end = Mark(place, 0, 0), _NO_PART
        self._framed = self._end

    def is_due(self, count: int, restart: int) -> bool:
        """Tell whether a segment should end after so many bytes more, so that a mark can follow.

        That is a little before the encoder would end it, which leaves no room for one.
        """
        return self._end[0].since + count >= max(restart - min(restart // 4, 8192), _WORTH_A_MARK)

    def is_overdue(self, count: int) -> bool:
        return self._end[0].since + count >= _SURELY_MARKED

    def frame(
        self, at: int, size: int, count: int, ends_segment: bool, lost: int
    ) -> "tuple[bytes, bytes]":
        """Return what goes before and after a block of `size`, from `at` in the newest part.

        The block has `count` bytes of records. One of damage has none, and passes over the
        positions of `lost` bytes.
        """
        mark, number = self._end
        begins_span = number != self._parts.number
        lead = b""
        if begins_span or self._needs_lead:
            start, counted = (at, 0) if begins_span else (mark.start, mark.size)
            mark = Mark(mark.place, start, counted)
            lead = mark.packed(at, self._as_members)
        mark = mark.after(count)
        mark.place.position += lost
        if self._marks_all or ends_segment and mark.since >= _WORTH_A_MARK:
            mark.since = 0
            trail = mark.packed(at + len(lead) + size, self._as_members)
        else:
            trail = mark.tally()
        self._framed = mark, self._parts.number
        return lead, trail

    def note_stored(self) -> None:
        self._end, self._needs_lead = self._framed, False
