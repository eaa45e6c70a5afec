"""Reads the entries of a plain segment, such as a journal. docs/format.md specifies them."""

from ..journal import entry
from ..port import Any, const
from .names import part_name, size_of

HEADING = const(251)
SEAL = const(252)
RECORDS = const(253)
_LONG = const(240)
_SEAL_SIZE = const(22)


def read(file: Any, start: int, at: int) -> Any:
    """Return the kind, body and end of the entry at `at`, or None unless one stands there whole.

    Its segment begins at `start`.
    """
    file.seek(at)
    head = file.read(1)
    if not head or not 0 < head[0] <= _LONG:
        return None
    size = head[0]
    if size == _LONG:
        head += file.read(2)
        size = int.from_bytes(head[1:], "little")
    end = at + len(head) + size + 5
    file.seek(end - 1)
    kind = file.read(1)
    if not kind or not HEADING <= kind[0] <= RECORDS:
        return None
    file.seek(at + len(head))
    body = file.read(size)
    check = file.read(5)
    made = entry(kind[0], at - start, body)
    return (kind[0], body, end) if made.startswith(head) and made.endswith(check) else None


def seal(offset: int, *numbers: int) -> bytes:
    return entry(SEAL, offset, b"".join(number.to_bytes(4, "little") for number in numbers))


def moved(file: Any, path: str) -> int:
    """Return the offset in the log's journal before which all records are in its parts."""
    end = file.seek(0, 2)
    # Seals come last, and only the last whole one counts. A torn one may follow it.
    for at in range(end - _SEAL_SIZE, max(end - 3 * _SEAL_SIZE, 7), -1):
        file.seek(at)
        found = file.read(1) == b"\x10" and read(file, 0, at)
        if found and found[0] == SEAL:
            before, after, number, size = (
                int.from_bytes(found[1][field : field + 4], "little") for field in (0, 4, 8, 12)
            )
            return after if size_of(part_name(path, number)) >= size else before
    return 0


def is_torn_seal(file: Any, at: int, end: int) -> bool:
    """Tell whether a journal ends, from `at`, in the start of a seal. That is no damage."""
    file.seek(at)
    return end - at < _SEAL_SIZE and file.read(1) == b"\x10"
