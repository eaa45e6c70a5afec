"""The store that compresses as it goes: Encoder -> spool -> the log's newest part.

The spool holds a block until it is whole and on the disk, so that a file never has half a block,
and a full disk loses nothing.
"""

from ..runtime.port import TYPE_CHECKING, const
from . import disk
from .heading import heading, suits
from .marker import Marker
from .parts import Parts
from .room import Room
from .store import Store

if TYPE_CHECKING:
    from ..encoding.formats.plan import Plan
    from .marks import Place
    from .options import Options

_IN_ENCODER = const(700)  # bytes that earlier records may still add to the spool


class Direct(Store):
    def __init__(
        self, options: "Options", plan: "Plan", parts: Parts, header: bytes, place: "Place | None"
    ) -> None:
        """A batch gives the `place` of its first record."""
        # Here, as this module is bundled with the parts, which readers and journals use too.
        from ..encoding.encoder import Encoder

        super().__init__(options, options.spool_limit + 1024)
        self._plan = plan
        self._encoder = Encoder(self._spool, plan)
        self._quiet = 0  # bytes that the encoder will take without output
        self._members = not plan.restart  # gzip and zlib have a checksum only at a stream's end
        self._heading = heading(header, plan.format) if header else b""
        self._block: disk.Write | None = None  # what the spool holds, once the block is ended
        self._stands_alone = True  # that block needs none before it
        self._parts = parts
        self._place = place
        self._marker: Marker | None = None
        self._ends_segment = False  # the block does

    def take_up(self) -> None:
        parts = self._parts
        parts.create()
        self.choose_part(True)
        if self._heading and not parts.total():  # a log with no records reads as its header
            parts.run(parts.addition(self._heading))

    def choose_part(self, may_rotate: bool) -> None:
        """Go on in the newest part if that will do, or else in the next."""
        parts = self._parts
        if self._options.min_free is not None:  # which also tells how large a part should be
            while parts.lacks_room(parts.size, 0) and parts.drop():
                pass
        is_full = may_rotate and parts.is_full()
        if is_full or not suits(parts.newest(), self._heading, self._members):
            parts.begin_next()
        # Marks would hide a gzip or zlib log from other programs, and only a batch must have them.
        if self._place or not self._members:
            self._marker = Marker(parts, self._plan.format == "gzip", self._place)

    def slack(self) -> int:
        return min(self._quiet, self._options.flush_bytes - self.held)

    def has_work_waiting(self) -> bool:
        return self._parts.is_full() or self._is_mark_due()

    def prepare(self, count: int) -> None:
        if not self._encoder.is_open():
            self._stands_alone = True
            self._encoder.begin()
        self._grow_spool(_IN_ENCODER + count * self._options.worst * 9 // 8)

    def put(self, data: "bytes | bytearray", count: int) -> None:
        self._quiet = self._encoder.put(data, 0, count)
        self.held += count

    def add(self, records: bytes) -> None:
        if records:
            self.prepare(len(records))
            self.put(records, len(records))

    def store_damage(self, data: bytes) -> None:
        """Store bytes that are not to be compressed. The spool must be empty."""
        self._spool.write(data)
        self._parts.run(self._addition(0, len(data)))
        self._note_stored()
        self._empty()

    def commit(self, closing: bool, between_records: bool) -> None:
        if self.held and not self._block:
            self._end_block(closing, between_records)
        if self._block:
            self._parts.run(self._block)
            self._note_stored()
            self._stands_alone = self._ends_segment
            self._empty()
        if between_records and self._parts.is_full():
            self._encoder.give_up()  # each part decodes alone
            self._parts.begin_next()

    def start_over(self) -> None:
        """The block goes on from a part that is gone, so its records are compressed anew."""
        self._parts = Parts(self._options, Room(self._options.path, self._options.min_free))
        self._parts.create()
        self.choose_part(True)
        if self._stands_alone:
            self._block = self._addition(self.held, 0)
            return
        records = self._encoder.recent(self.held)
        self.give_up()
        self.lost = True
        if records:
            self.add(bytes(records))
            self.lost = False

    def give_up(self) -> None:
        self._encoder.give_up()
        super().give_up()

    def _empty(self) -> None:
        super()._empty()
        self._block = None

    def _is_mark_due(self) -> bool:
        return bool(self._marker and self._marker.is_due(self.held, self._plan.restart))

    def _end_block(self, closing: bool, between_records: bool) -> None:
        closing = closing or self._members
        may_end = between_records or bool(self._marker and self._marker.is_overdue(self.held))
        if not closing and may_end and self._is_mark_due():
            self._encoder.end_segment()
        if not self._encoder.finish(closing):
            return self.give_up()
        self._ends_segment = self._encoder.is_between_segments()
        self._block = self._addition(self.held, 0)

    def _addition(self, count: int, lost: int) -> disk.Write:
        """Return the Write that would add the spool's block to the newest part."""
        start = b"" if self._parts.size else self._heading
        lead = trail = b""
        if self._marker:
            at, size = self._parts.size + len(start), self._spool.tell()
            lead, trail = self._marker.frame(at, size, count, self._ends_segment, lost)
        return self._parts.addition(self._contents(start + lead, trail))

    def _note_stored(self) -> None:
        if self._marker:
            self._marker.note_stored()
