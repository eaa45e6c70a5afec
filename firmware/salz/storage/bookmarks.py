"""A bookmark is a place in a log that outlasts reboots, rotation and batches.

Where the log has marks, it is a run and a position in that. Where it has none, it is a segment of
a part, and a count of bytes from there. Its text is its numbers in hexadecimal, joined by points.
"""

from ..runtime.port import TYPE_CHECKING, crc32
from .file import File
from .heading import header_in
from .landmarks import marks_back
from .marks import mark_in, size_of_mark
from .spans import JOURNAL

if TYPE_CHECKING:
    from .snapshot import Snapshot


class Bookmark:
    """The place after so many bytes of records.

    origin      What `count` counts from: a run alone, or else a part's number and an offset.
    shown       The checksum of the header that was last given, or 0.
    begun       The bytes that were given of the next header.
    proof       With a part's number, its size then and the checksum of the bytes before that.
    """

    def __init__(
        self, origin: "tuple[int, ...]", count: int, shown: int, proof: "tuple[int, ...]" = ()
    ) -> None:
        self.origin = origin
        self.count = count
        self.shown = shown
        self.proof = proof
        self.begun = 0

    def text(self) -> str:
        numbers = (self.shown, self.begun, self.count) + self.origin + self.proof
        return ".".join("%x" % number for number in numbers)


class Start:
    """Where a reader begins: in a part or the journal, at a segment, leaving out what it has had.

    `is_after_a_gap` says that records were dropped between the bookmark and there.
    """

    def __init__(self, number: int, offset: int, had: Bookmark) -> None:
        self.number = number
        self.offset = offset
        self.had = had
        self.is_after_a_gap = False


def parsed(text: object) -> Bookmark:
    try:
        words = (text.decode() if isinstance(text, bytes) else str(text)).strip().split(".")
        numbers = tuple(int(word, 16) for word in words)
    except ValueError:
        numbers = ()
    if len(numbers) not in (4, 7) or min(numbers) < 0:
        raise ValueError("%r is no bookmark: pass one that bookmark() gave" % (text,))
    bookmark = Bookmark(numbers[3:5], numbers[2], numbers[0], numbers[5:])
    bookmark.begun = numbers[1]
    return bookmark


def proof_of(part: File) -> "tuple[int, int]":
    """Its last bytes have a checksum of its data, so no other log's are the same."""
    return part.end, crc32(part.get(max(part.end - 16, 0), 16))


def beginning(snapshot: "Snapshot") -> Start:
    """Return the start of a log. Its bookmark tells if rotation later drops the first records."""
    journal = snapshot.journal
    had = Bookmark((journal.place.run,), journal.place.position + journal.moved, 0)
    for number, part in snapshot.files()[:1]:
        at = header_in(part)[1]
        if mark := mark_in(part.get(at, size_of_mark(True)), at):
            had = Bookmark((mark.place.run,), mark.place.position, 0)
        else:
            had = Bookmark((number, 0), 0, 0, proof_of(part))
    return Start(0, 0, had)


def start_after(snapshot: "Snapshot", bookmark: Bookmark) -> Start:
    """Find a bookmark. If the log no longer has its place, reading starts at the beginning."""
    found = _in_a_part(snapshot, bookmark) if bookmark.proof else _in_a_run(snapshot, bookmark)
    if found:
        return found
    start = beginning(snapshot)
    if snapshot.has_rotated:  # or else it was begun again
        start.had.shown = bookmark.shown
        is_next = not bookmark.proof and not start.had.proof and start.had.count == bookmark.count
        start.is_after_a_gap = not is_next
    return start


def _in_a_part(snapshot: "Snapshot", bookmark: Bookmark) -> "Start | None":
    number, offset = bookmark.origin
    part = snapshot.survey.parts.get(number)
    size = bookmark.proof[0]
    if part and offset <= size <= part.end and proof_of(File(part.name, size)) == bookmark.proof:
        return Start(number, offset, bookmark)
    return None


def _in_a_run(snapshot: "Snapshot", bookmark: Bookmark) -> "Start | None":
    """Look for the run's last mark before the bookmark, from the log's end back."""
    journal = snapshot.journal
    if journal.end and bookmark.origin == (journal.place.run,):
        if bookmark.count >= journal.place.position + journal.moved:
            return Start(JOURNAL, 0, bookmark)
    for number, part in reversed(snapshot.files()):
        for at, mark in marks_back(part):
            if bookmark.origin == (mark.place.run,) and mark.place.position <= bookmark.count:
                return Start(number, at, bookmark)
    return None
