"""A visit to one log, from start to end."""

import contextlib
import dataclasses
import itertools

from ..device.files import BoardFiles, Progress, UnreadableError
from ..device.remote_logs import RemoteLog
from ..logs import JOURNAL, holes
from .adding import Adder
from .anchor import join
from .columns import Watch
from .overlap import overlap
from .report import Report
from .review import review
from .state import ArchiveError
from .steps import records_of, steps_of
from .store import Archive
from .visit import Visit


def sync(
    board: BoardFiles, log: RemoteLog, archive: Archive, progress: Progress, new_board: bool = False
) -> Report:
    """Bring the archive up to date, a part at a time. Another board's log is refused."""
    before = archive.state.board
    if before and board.identity and before != board.identity and not new_board:
        raise ArchiveError(
            f"{archive.path} is from board {before}, and this is {board.identity}: choose another "
            "folder with -o, or pass --new-board if this one has taken its place"
        )
    report = Report(log.name)
    while True:
        try:
            with contextlib.closing(Visit(board, log, archive, report, progress)) as visit:
                _carry_out(visit)
        except UnreadableError as error:
            # A part that the board cannot read is a gap, and must not keep the later ones away.
            rest = log.without(error.path)
            if not rest:
                raise
            report.add_gap(str(error))
            log = rest
        else:
            archive.tidy()
            return report


def forget(archive: Archive) -> None:
    """Note that the board's log is deleted, so that all it holds next is new."""
    archive.note(
        dataclasses.replace(archive.state, known={}, places={}, unclosed=b"", journal=b"", ahead=[])
    )


def _carry_out(visit: Visit) -> None:
    joint = join(visit)
    for number in visit.parts:
        review(visit, number)

    # The records that were in the journal come first, if the board still has them.
    looked_at, steps = itertools.tee(steps_of(visit))
    repeats = overlap(visit.state.ahead, records_of(looked_at, joint.after_a_loss))
    if joint.note and not repeats and joint.note not in visit.report.notes:
        visit.report.notes.append(joint.note)

    adder, watch = Adder(visit, repeats), Watch(visit.archive)
    for step in steps:
        if not isinstance(step, range):
            visit.report.changes += watch.changes_in(step)
        adder.add(step)

    if JOURNAL not in visit.log.sizes:
        visit.update(journal=b"", ahead=[])
    if visit.archive.state.parts:
        visit.archive.note(visit.state)
    for _, text in holes(visit.log.path, visit.log.sizes):
        visit.report.add_gap(text)
