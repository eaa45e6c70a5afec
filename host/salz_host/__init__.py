"""Reads what salz writes. The decoder needs only the standard library. See docs/host.md."""

from .errors import (
    ChecksumError,
    ColumnsWarning,
    Error,
    GapWarning,
    LimitError,
    MangledError,
    MissingPartError,
    NotSalzError,
    PartWarning,
    TruncatedError,
    UncheckedWarning,
    VersionError,
)
from .events import Gap
from .packets import unpack
from .raw import decompress_raw
from .reading import Recovery, decompress, open, open_log, recover

__all__ = [
    "ChecksumError",
    "ColumnsWarning",
    "Error",
    "Gap",
    "GapWarning",
    "LimitError",
    "MangledError",
    "MissingPartError",
    "NotSalzError",
    "PartWarning",
    "Recovery",
    "TruncatedError",
    "UncheckedWarning",
    "VersionError",
    "decompress",
    "decompress_raw",
    "open",
    "open_log",
    "recover",
    "unpack",
]
