"""Tells whether one of a board's parts is the one that an earlier visit saw."""

import enum
import io

from ..decoder.scan import scan
from ..device.files import BoardFiles
from ..device.remote_logs import RemoteLog
from ..events import Gap
from .pieces import records_in
from .state import Known
from .store import Archive

TAIL = 32  # bytes at the end of what is known, which outlast damage before them


class Likeness(enum.Enum):
    SAME = enum.auto()  # it begins as it did
    CHANGED = enum.auto()  # it would, but for damage then or now
    BLANK = enum.auto()  # no record is left of what was known
    CUT = enum.auto()  # damage hides whether it is the same
    OTHER = enum.auto()


def begins_as(board: BoardFiles, path: str, size: int, known: Known) -> bool:
    return size >= known.size and board.digest(path, 0, known.size) == known.digest


def compare(
    board: BoardFiles, log: RemoteLog, number: int, known: Known, archive: Archive
) -> Likeness:
    """A part that differs is fetched, and stays among the archive's incoming files."""
    path, size = log.file(number), log.sizes[number]
    if not known.spoilt and begins_as(board, path, size, known):
        return Likeness.SAME
    with archive.incoming(number) as copy:
        board.fetch(path, 0, size, copy, lambda count: None)
        gaps = [event for event in scan(copy) if isinstance(event, Gap)]
        gaps = [gap for gap in gaps if gap.start < known.size]
        copy.seek(known.size - len(known.tail))
        if copy.read(len(known.tail)) == known.tail:
            if gaps or known.damage is not None:
                return Likeness.CHANGED
            return Likeness.SAME if known.spoilt else Likeness.OTHER
        if gaps and gaps[-1].end >= min(size, known.size):
            copy.seek(0)
            before = io.BytesIO(copy.read(gaps[0].start))
            blank = len(gaps) == 1 and not any(records_in(before))
            return Likeness.BLANK if blank else Likeness.CUT
    return Likeness.OTHER if known.damage is None else Likeness.CUT
