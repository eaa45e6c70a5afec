"""The entries of a plain segment, such as a journal. docs/format.md specifies them."""

from ..runtime.port import TYPE_CHECKING, const, crc32

if TYPE_CHECKING:
    from ..runtime.kinds import Source

# Two bytes for the writer's own use follow either.
JOURNAL_START = b"\xfeZ\r\n\x03\x00"
OLD_JOURNAL_START = b"\xfeZ\r\n\x02\x00"
FIRST_ENTRY = const(8)

# The kinds of entry. Only a journal of version 2 has the last two.
STAMPED = const(249)  # records, and then their stamp
PLACE = const(250)
HEADING = const(251)
SEAL = const(252)
RECORDS = const(253)

_LONG = const(240)  # in place of a size, which then follows in two bytes
LONG = bytes((_LONG,))
TRAILER = const(5)  # bytes after the body: its checksum, and the kind
PLACE_SIZE = const(14)  # bytes that begin the body of such an entry
STAMP = const(4)  # bytes
STAMPS = const(0x3FFFFFFF)  # the mask of a stamp's bits, which make a small integer


def entry(kind: int, offset: int, body: "bytes | bytearray") -> bytes:
    """Return the entry that stands at `offset` in its segment."""
    size = len(body)
    head = bytes((size,)) if size < _LONG else LONG + size.to_bytes(2, "little")
    return head + body + _trailer(kind, offset, head, body)


def stamp(run: int, count: int) -> bytes:
    """Return what follows records that bring the journal of a run to `count` bytes of them."""
    return ((run + count) & STAMPS).to_bytes(STAMP, "little")


def is_sound(offset: int, head: bytes, body: bytes, trailer: bytes) -> bool:
    kind = trailer[-1]
    return STAMPED <= kind <= RECORDS and trailer == _trailer(kind, offset, head, body)


def _trailer(kind: int, offset: int, head: bytes, body: "bytes | bytearray") -> bytes:
    check = crc32(body, crc32(head, (offset & 0x3FFFFF) << 8 | kind))
    return check.to_bytes(4, "little") + bytes((kind,))


def extent(source: "Source", at: int) -> "tuple[int, int] | None":
    """Return where the body of the entry at `at` begins and ends, if it can be an entry."""
    head = source.get(at, 3)
    if not head or not 0 < head[0] <= _LONG:
        return None
    if head[0] < _LONG:
        return at + 1, at + 1 + head[0]
    size = int.from_bytes(head[1:], "little")
    return (at + 3, at + 3 + size) if size >= _LONG else None


def kind_after(source: "Source", end: int) -> int:
    """Return the kind of the entry whose body ends at `end`, or 0 if it is none."""
    kind = source.get(end + TRAILER - 1, 1)
    return kind[0] if kind and STAMPED <= kind[0] <= RECORDS else 0


def read(source: "Source", at: int) -> "tuple[int, bytes, int] | None":
    """Return the kind, body and end of a journal's entry, or None unless one stands there whole."""
    start, end = extent(source, at) or (0, 0)
    if not end or end - start >= _LONG and not kind_after(source, end):  # spare the RAM
        return None
    whole = source.get(at, end + TRAILER - at)
    head, body, trailer = whole[: start - at], whole[start - at : end - at], whole[end - at :]
    if len(trailer) < TRAILER or not is_sound(at, head, body, trailer):
        return None
    return trailer[-1], body, end + TRAILER
