"""Works out how many bytes a log reads as, and where in its files each of them is.

Marks give that with no decoding. Only what has none is decoded: the parts of earlier releases, gzip
and zlib logs, and a part whose end is torn.
"""

from ..runtime.port import TYPE_CHECKING, const
from .file import File
from .heading import header_in
from .landmarks import end_of

if TYPE_CHECKING:
    from collections.abc import Iterator

    from .snapshot import Snapshot

JOURNAL = const(0x3FFFFFFF)  # in place of a part's number
_REMEMBERED = const(64)

_counted: "dict[tuple[str, int, bytes], int]" = {}  # by the name, size and last bytes of a span


class Span:
    """The bytes of a part or the journal from `start` to the end of `file`.

    They read as `size` bytes of records, after those of `header`.
    """

    def __init__(self, number: int, file: File, start: int, size: int, is_marked: bool) -> None:
        self.number = number
        self.file = file
        self.start = start
        self.size = size
        self.is_marked = is_marked
        self.header = b""  # if it differs from the last one


def size_of_log(snapshot: "Snapshot") -> int:
    return sum(len(span.header) + span.size for span in spans_of(snapshot))


def spans_of(snapshot: "Snapshot") -> "Iterator[Span]":
    """Yield a log's spans in order."""
    shown = b""
    for number, part in snapshot.files():
        spans, header = _spans_in(number, part)
        if header and header != shown:
            spans[0].header = shown = header
        yield from spans
    journal = snapshot.journal
    if journal.end:
        span = Span(JOURNAL, journal, 0, max(journal.count() - journal.moved, 0), False)
        span.header = journal.header if journal.header != shown else b""
        yield span


def _spans_in(number: int, part: File) -> "tuple[list[Span], bytes]":
    """Return a part's spans, and its header."""
    spans = []
    rest = part
    while rest.end and (mark := end_of(rest)) and mark.start < rest.end:
        spans.append(Span(number, rest, mark.start, mark.size, True))
        rest = File(part.name, mark.start)
    header, records_at = header_in(rest) if rest.end else (b"", 0)
    if rest.end:
        size = _count_by_decoding(rest) if rest.end > records_at else 0
        spans.append(Span(number, rest, 0, size, False))
    spans.reverse()
    return spans, header


def _count_by_decoding(file: File) -> int:
    key = file.name, file.end, file.get(max(file.end - 8, 0), 8)
    if key not in _counted:
        from ..runtime.features import require

        require("reading")
        from ..decoding.scan import count_records

        if len(_counted) >= _REMEMBERED:
            _counted.clear()
        _counted[key] = count_records(file)
    return _counted[key]
