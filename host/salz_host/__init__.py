"""Reads what salz writes. The decoder needs only the standard library. See docs/host.md."""

from .errors import (
    ChecksumError,
    Error,
    LimitError,
    MangledError,
    NotSalzError,
    TruncatedError,
    UncheckedWarning,
    VersionError,
)
from .events import Gap
from .raw import decompress_raw
from .reading import Recovery, decompress, open, recover

__all__ = [
    "ChecksumError",
    "Error",
    "Gap",
    "LimitError",
    "MangledError",
    "NotSalzError",
    "Recovery",
    "TruncatedError",
    "UncheckedWarning",
    "VersionError",
    "decompress",
    "decompress_raw",
    "open",
    "recover",
]
