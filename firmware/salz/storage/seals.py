"""A seal is how a journal of version 2 tells how far its records have moved to the parts.

It was added before a block was stored, and says how long the part would then be.
"""

from ..runtime.port import TYPE_CHECKING, const
from . import disk, entries
from .names import part_name

if TYPE_CHECKING:
    from .file import File

_BODY = const(16)
_SEAL_SIZE = const(22)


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
    has_seals = journal.get(0, 6) == entries.OLD_JOURNAL_START
    return has_seals and journal.end - at < _SEAL_SIZE and journal.get(at, 1) == bytes((_BODY,))
