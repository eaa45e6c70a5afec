"""Walks through compressed input, and finds its way back in after damage."""

from builtins import len, tuple, type  # which a board then finds sooner

from .. import load
from ..port import Any, const
from .segments import MAGIC, compressed, plain
from .sources import find

GZIP = b"\x1f\x8b\x08"
_FAR = const(0x3FFFFFFF)
_OVERLAP = const(3)  # a torn checksum may have been completed by the next header
_KEPT = const(1024)  # bytes of a segment's data that are held rather than decoded twice


def is_zlib(head: bytes) -> bool:
    word = int.from_bytes(head[:2], "big")
    return word & 0x8F20 == 0x800 and not word % 31


def marks(source: Any) -> Any:
    """Return what a segment may begin with. zlib's is weak, so it counts only in a zlib file."""
    head = source.get(0, 11)
    at = 0
    if head[:6] == MAGIC + b"\2\1" and len(head) == 11:  # past a log's header
        at = 14 + head[8] if head[8] < 240 else 16 + head[9] + (head[10] << 8)
    head = source.get(at, 2)
    return (MAGIC, GZIP, head)[: 2 + is_zlib(head)]


class Scan:
    """`events` yields these, in the input's order:

    a buffer        data, which is good until the next event
    (bytes,)        a log's header, which has passed its checksum
    True            all data so far has passed
    False           the data since the last True was never flushed, and has no checksum
    a ValueError    a gap. The data since the last True is not to be trusted.

    The readers of segments keep `good`, the end of the last sound block; `reached`, how far they
    have read; and `flushed`, whether the writer's stream has had a flush.
    """

    head = decoder = None  # the last segment's, for the next that is like it
    moved = 0  # in a journal, the offset before which the records are in the parts

    def events(self, source: Any, at: int, checked: bool) -> Any:
        """With `checked`, data is yielded only once it has passed."""
        self.source = source
        self.flushed = lost = False
        frontier = 0
        known = None
        while at >= 0 and source.get(at, 1):
            # A try that begins inside a failed one stops at the next header, to stay linear.
            self.start = self.good = self.reached = at
            self.stop = find(source, known, at + 1, frontier) & _FAR
            try:
                reader = self._reader()
                twice = checked and reader is not plain
                for event in self._checked(reader) if twice else reader(self):
                    lost = lost and event is not True
                    yield event
                at = self.reached
            except ValueError as error:
                frontier = max(frontier, self.reached)
                self.flushed = False
                if not lost or not checked:
                    yield error
                lost = True
                known = known or (MAGIC, GZIP) if source.floor else marks(source)
                at = find(source, known, max(self.good - _OVERLAP, at + 1, source.floor), _FAR)

    def _reader(self) -> Any:
        head = self.source.get(self.start, 6)
        if MAGIC.startswith(head[:4]):
            return plain if head[4:] in (b"\2\0", b"\2\1") else compressed
        if GZIP.startswith(head[:3]) or is_zlib(head):
            return load("readers.members").member
        if self.start:
            raise ValueError("no header stands where a segment should begin")
        raise ValueError("not a salz, gzip or zlib stream, or its beginning is lost")

    def _checked(self, reader: Any) -> Any:
        """Decode the segment to see how many blocks are sound, and then again to give those."""
        kept: Any = []
        size = blocks = sound = 0
        failure = None
        try:
            for event in reader(self):
                if event is True:
                    blocks += 1
                    sound = len(kept)
                elif event:
                    size += len(event) + 32
                    if size <= _KEPT:
                        kept.append(event if type(event) is tuple else bytes(event))
        except ValueError as error:
            failure = error
        if size <= _KEPT:
            yield from kept[:sound] + [True][:blocks]
        elif blocks:
            kept = None
            outcome = self.good, self.reached, self.flushed
            self.good = self.reached = self.start
            for event in reader(self):
                yield event
                blocks -= event is True
                if not blocks:
                    break
            self.good, self.reached, self.flushed = outcome
        if failure:
            raise failure


def once(events: Any) -> Any:
    """Pass events on, with a header as data, but not if it is the same as the last."""
    shown = b""
    for event in events:
        if type(event) is not tuple:
            yield event
        elif event[0] != shown:
            shown = event[0]
            yield shown
