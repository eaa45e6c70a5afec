"""What reads on the board: salz.open(path, "r"), tail and decompress.

Each loads only what it needs. See docs/reading.md.
"""

from ..runtime.checks import check_text_options, in_range
from ..runtime.port import TYPE_CHECKING, BytesIO
from ..runtime.stack import TO_IMPORT, check_stack
from .events import PASSED, UNFLUSHED, skips_gaps, with_headers_as_data

if TYPE_CHECKING:
    from ..runtime.kinds import Buffer
    from .log_reader import LogReader


def open_reader(
    path: str,
    mode: str,
    gaps: str = "raise",
    after: "str | None" = None,
    last: "int | None" = None,
    buffering: int = -1,
    encoding: "str | None" = None,
    newline: "str | None" = None,
) -> "LogReader":
    from ..storage.names import stored
    from .starts import reader_after, reader_of_last

    skips = skips_gaps(gaps)
    check_text_options(encoding, newline)
    if last is None:
        return reader_after(stored(path), after, mode != "rb", skips)
    if after is not None:
        raise ValueError("after and last do not go together")
    return reader_of_last(stored(path), in_range("last", last, 0, 1 << 29), mode != "rb", skips)


def tail(path: str, count: int = 10, size: int = 0, gaps: str = "raise") -> "list[bytes]":
    """Return the log's last `count` lines as a list of bytes, or its last records of `size`."""
    check_stack(TO_IMPORT)
    from ..storage.names import stored
    from . import latest

    in_range("count", count, 0, 1 << 20)
    in_range("size", size, 0, 65535)
    lines = latest.tail(stored(path), count or 1, size, skips_gaps(gaps))
    return lines if count else []


def decompress(data: "Buffer", gaps: str = "raise") -> bytes:
    """Return all that `data` decodes to."""
    from .scan import Scan
    from .sources import Memory

    skips = skips_gaps(gaps)
    out = BytesIO()
    passed = 0
    for event in with_headers_as_data(Scan(False).events(Memory(data))):
        if event is PASSED:
            passed = out.tell()
        elif isinstance(event, ValueError) and not skips:
            raise event
        elif isinstance(event, ValueError) or event is UNFLUSHED:
            out.seek(passed)
        else:
            out.write(event)
    out.seek(0)
    return out.read(passed)
