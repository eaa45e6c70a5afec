"""The entries of a plain segment, such as a journal. docs/format.md specifies them."""

from ..runtime.port import TYPE_CHECKING, const, crc32

if TYPE_CHECKING:
    from ..runtime.kinds import Source

JOURNAL_START = b"\xfeZ\r\n\x02\x00"  # two bytes for the writer's own use follow
FIRST_ENTRY = const(8)

# The kinds of entry.
HEADING = const(251)
SEAL = const(252)
RECORDS = const(253)

_LONG = const(240)  # in place of a size, which then follows in two bytes
LONG = bytes((_LONG,))
TRAILER = const(5)  # bytes after the body: its checksum, and the kind


def entry(kind: int, offset: int, body: bytes) -> bytes:
    """Return the entry that stands at `offset` in its segment."""
    size = len(body)
    head = bytes((size,)) if size < _LONG else LONG + size.to_bytes(2, "little")
    return head + body + _trailer(kind, offset, head, body)


def is_sound(offset: int, head: bytes, body: bytes, trailer: bytes) -> bool:
    kind = trailer[-1]
    return HEADING <= kind <= RECORDS and trailer == _trailer(kind, offset, head, body)


def _trailer(kind: int, offset: int, head: bytes, body: bytes) -> bytes:
    check = crc32(body, crc32(head, (offset & 0x3FFFFF) << 8 | kind))
    return check.to_bytes(4, "little") + bytes((kind,))


def extent(source: "Source", at: int) -> "tuple[int, int] | None":
    """Return where the body of the entry at `at` begins and ends, if it can be an entry."""
    head = source.get(at, 1)
    if not head or not 0 < head[0] <= _LONG:
        return None
    if head[0] < _LONG:
        return at + 1, at + 1 + head[0]
    size = int.from_bytes(source.get(at + 1, 2), "little")
    return (at + 3, at + 3 + size) if size >= _LONG else None


def kind_after(source: "Source", end: int) -> int:
    """Return the kind of the entry whose body ends at `end`, or 0 if it is none."""
    kind = source.get(end + TRAILER - 1, 1)
    return kind[0] if kind and HEADING <= kind[0] <= RECORDS else 0


def read(source: "Source", at: int) -> "tuple[int, bytes, int] | None":
    """Return the kind, body and end of a journal's entry, or None unless one stands there whole."""
    start, end = extent(source, at) or (0, 0)
    kind = kind_after(source, end) if end else 0
    if not kind:
        return None
    head, body = source.get(at, start - at), source.get(start, end - start)
    if not is_sound(at, head, body, source.get(end, TRAILER)):
        return None
    return kind, body, end + TRAILER
