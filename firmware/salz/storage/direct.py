"""The store that compresses as it goes: Encoder -> spool -> the log's newest part.

The spool holds a block until it is whole and on the disk, so that a file never has half a block,
and a full disk loses nothing.
"""

from ..encoding.encoder import Encoder
from ..runtime.port import const
from . import disk
from .heading import heading, suits
from .options import Options
from .parts import Parts
from .room import Room
from .store import Store

_IN_ENCODER = const(700)  # bytes that earlier records may still add to the spool


class Direct(Store):
    def __init__(self, options: Options, parts: Parts, header: bytes, may_rotate: bool) -> None:
        super().__init__(options, options.spool_limit + 1024)
        plan = options.plan()
        self._encoder = Encoder(self._spool, plan)
        self._quiet = 0  # bytes that the encoder will take without output
        self._members = not plan.restart  # gzip and zlib have a checksum only at a stream's end
        self._heading = heading(header, plan.format) if header else b""
        self._block: disk.Write | None = None  # what the spool holds, once the block is ended
        self._stands_alone = True  # that block needs none before it
        self._go_on_in(parts, may_rotate)

    def store_header(self) -> None:
        """A log with no records reads as its header."""
        if self._heading and not self._parts.total():
            self._parts.run(self._parts.addition(self._heading))

    def slack(self) -> int:
        return min(self._quiet, self._options.flush_bytes - self.held)

    def is_overdue(self) -> bool:
        return self._parts.is_full()

    def prepare(self, count: int) -> None:
        if not self._encoder.is_open():
            self._stands_alone = True
            self._encoder.begin()
        self._reserve(_IN_ENCODER + count * self._options.worst * 9 // 8)

    def put(self, data: "bytes | bytearray", count: int) -> None:
        self._quiet = self._encoder.put(data, 0, count)
        self.held += count

    def put_as_it_is(self, data: bytes) -> None:
        """Make a block of bytes that are not to be compressed. The spool must be empty."""
        self._spool.write(data)
        self.held += len(data)

    def commit(self, closing: bool, between_records: bool) -> None:
        try:
            self.end_block(closing)
            self.store_block(between_records)
        except disk.Changed:
            self._start_over()
            self.end_block(closing)
            self.store_block(between_records)

    def end_block(self, closing: bool) -> "disk.Write | None":
        """Return the Write that `store_block` will run, if there is anything to store."""
        if self.held and not self._block:
            if self._encoder.finish(closing or self._members):
                self._block = self._addition()
            else:
                self.give_up()
        return self._block

    def store_block(self, may_rotate: bool) -> None:
        if self._block:
            self._parts.run(self._block)
            self._stands_alone = False
            self._empty()
        if may_rotate and self._parts.is_full():
            self._encoder.give_up()  # each part decodes alone
            self._parts.begin_next()

    def give_up(self) -> None:
        self._encoder.give_up()
        super().give_up()

    def _empty(self) -> None:
        super()._empty()
        self._block = None

    def _addition(self) -> disk.Write:
        start = b"" if self._parts.size else self._heading
        return self._parts.addition(start + self._contents())

    def _go_on_in(self, parts: Parts, may_rotate: bool) -> None:
        if self._options.min_free is not None:
            parts.make_room(parts.size, 0)  # which tells how large a part should be
        is_full = may_rotate and parts.is_full()
        if is_full or not suits(parts.newest(), self._heading, self._members):
            parts.begin_next()
        self._parts = parts

    def _start_over(self) -> None:
        """The part that the block was to go on from is gone. Take up the log that is there now."""
        options = self._options
        self._go_on_in(Parts(options, Room(options.path, options.min_free)), True)
        if self._stands_alone:
            self._block = self._addition()
            return
        records = self._encoder.recent(self.held)
        self.give_up()
        self.lost = True
        if records:
            self.prepare(len(records))
            self.put(records, len(records))
            self.lost = False
