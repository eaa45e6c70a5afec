"""What can be wrong with compressed data."""


class Error(Exception):
    """The data cannot be decoded."""


class NotSalzError(Error):
    """The data does not begin as a salz, gzip or zlib stream."""


class MangledError(NotSalzError):
    """The data was a stream, but was treated as text on its way here."""


class VersionError(Error):
    """The stream needs a newer salz."""


class TruncatedError(Error):
    """The data ends in the middle of a block."""


class ChecksumError(Error):
    """A block is damaged: its checksum is wrong, or it does not decode far enough to tell."""


class MissingPartError(Error):
    """A part of a log is missing or empty, and later ones are there."""


class LimitError(Error):
    """The decoded data is larger than the caller allowed."""


class TableError(ValueError):
    """A log cannot be read as a table, or is ambiguous. The message names the option to give."""


class UncheckedWarning(UserWarning):
    """A gzip or zlib stream was flushed but never closed, so its data has no checksum."""


class PartWarning(UserWarning):
    """The file that was read is only one of a log's."""


class GapWarning(UserWarning):
    """Some of a log could not be read."""


class ColumnsWarning(UserWarning):
    """A log's header or the layout of its records changes, or a column may be misread."""


class TableWarning(UserWarning):
    """Some of a log's lines or bytes are no row, and were left out of its table."""


def damaged(sign: str) -> ChecksumError:
    return ChecksumError(f"a block is damaged: {sign}")


def too_large(max_size: int | None) -> LimitError:
    return LimitError(f"the data is larger than the limit of {max_size} bytes")


def first_few(names: list[str], count: int) -> str:
    """Return a list for a message, with the number of those that it leaves out."""
    shown = ", ".join(names[:count])
    return f"{shown} and {len(names) - count:,} more" if len(names) > count else shown
