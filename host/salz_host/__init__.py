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
    TableError,
    TableWarning,
    TruncatedError,
    UncheckedWarning,
    VersionError,
)
from .events import Gap
from .packets import unpack
from .raw import decompress_raw
from .reading import Recovery, decompress, open, open_log, recover
from .tables import read_table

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
    "TableError",
    "TableWarning",
    "TruncatedError",
    "UncheckedWarning",
    "VersionError",
    "decompress",
    "decompress_raw",
    "open",
    "open_log",
    "read_table",
    "recover",
    "unpack",
]
