"""A seal is the journal's entry that tells how far its records have moved to the parts.

It is added before a block is stored, and says how long the part will then be. So the part's size
tells whether the block's records have moved, wherever the power goes.
"""

from ..runtime.port import TYPE_CHECKING, const
from . import disk, entries
from .names import part_name

if TYPE_CHECKING:
    from .file import File

_BODY = const(16)
_SEAL_SIZE = const(22)


def seal(offset: int, before: int, after: int, part: int, size: int) -> bytes:
    """Records are moved up to `after` if the part has `size` bytes, and else up to `before`."""
    body = b"".join(number.to_bytes(4, "little") for number in (before, after, part, size))
    return entries.entry(entries.SEAL, offset, body)


def repeated(offset: int, moved: int) -> bytes:
    """Readers look for a seal only at the journal's end, so one must follow any newer records."""
    return seal(offset, moved, moved, 0, 0)


def moved(journal: "File", path: str) -> int:
    """Return the offset in the log's journal before which all records are in its parts."""
    # Only the last whole seal counts, and it is at the end. A torn one may follow it.
    first = max(journal.end - 3 * _SEAL_SIZE + 1, entries.FIRST_ENTRY)
    tail = journal.get(first, 3 * _SEAL_SIZE)
    for at in range(journal.end - _SEAL_SIZE, first - 1, -1):
        found = entries.read(journal, at) if tail[at - first] == _BODY else None
        if found and found[0] == entries.SEAL:
            before, after, part, size = (
                int.from_bytes(found[1][field : field + 4], "little") for field in (0, 4, 8, 12)
            )
            return after if max(disk.size_of(part_name(path, part)), 0) >= size else before
    return 0


def is_torn(journal: "File", at: int) -> bool:
    """Tell whether a journal ends, from `at`, in the start of a seal. That is no damage."""
    return journal.end - at < _SEAL_SIZE and journal.get(at, 1) == bytes((_BODY,))
