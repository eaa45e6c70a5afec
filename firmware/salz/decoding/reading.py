"""What reads on the board: salz.open(path, "r"), tail, decompress and unpack.

Each loads only what it needs. See docs/reading.md.
"""

from . import BytesIO, in_range, load
from .port import Any


def Log(path: str, mode: str, gaps: str = "raise") -> Any:
    """Return the log as a file. It has the writer's name, so that salz.open needs no branch."""
    if mode not in ("r", "rt", "rb"):
        raise ValueError("mode must be 'r', 'rb', 'a' or 'w'")
    skips = is_skip(gaps)
    events = load("readers.logs").events(load("storage.names").absolute(path))
    return load("readers.stream").Reader(load("readers.scan").once(events), mode != "rb", skips)


def tail(path: str, count: int = 10, size: int = 0, gaps: str = "raise") -> Any:
    """Return the log's last `count` lines as a list of bytes, or its last records of `size`."""
    in_range("count", count, 0, 1 << 20)
    in_range("size", size, 0, 65535)
    path = load("storage.names").absolute(path)
    lines = load("readers.latest").tail(path, count or 1, size, is_skip(gaps))
    return lines if count else []


def decompress(data: Any, gaps: str = "raise") -> bytes:
    """Return all that `data` decodes to."""
    skips = is_skip(gaps)
    scan = load("readers.scan")
    out = BytesIO()
    passed = 0
    for event in scan.once(scan.Scan().events(load("readers.sources").Memory(data), 0, False)):
        if event is True:
            passed = out.tell()
        elif event is False or isinstance(event, ValueError):
            if event and not skips:
                raise event
            out.seek(passed)
        else:
            out.write(event)
    out.seek(0)
    return out.read(passed)


def unpack(packet: Any, primer: Any) -> bytes:
    """Return the records of a Packer's packet, joined."""
    return load("unpacker").unpack(packet, primer)


def is_skip(gaps: str) -> bool:
    if gaps not in ("raise", "skip"):
        raise ValueError("gaps must be 'raise' or 'skip'")
    return gaps == "skip"
