"""Deletes a log, or the parts of it that lie before a bookmark. Call these inside the turn."""

from . import disk
from .bookmarks import Start, parsed, start_after
from .claims import release
from .file import File
from .heading import header_in
from .landmarks import end_of
from .marks import MEMBER, Mark
from .names import part_name, witness_name
from .snapshot import Snapshot
from .survey import leave_stub


def remove_log(path: str, before: "str | None" = None) -> None:
    bookmark = None if before is None else parsed(before)
    release(path)
    snapshot = Snapshot(path)
    if not snapshot.is_log:
        raise OSError(disk.ENOENT, "there is no log " + path)
    if bookmark:
        _remove_before(snapshot, start_after(snapshot, bookmark))
    else:
        remove_files(snapshot)


def remove_files(snapshot: Snapshot) -> None:
    """The oldest go first, so that a cut leaves no gap, and the file of the log's name last."""
    path = snapshot.path
    names = snapshot.names()
    if names[:1] == [path] and len(names) > 1:
        leave_stub(path)
        names = names[1:] + [path, witness_name(path)]
    for name in names:
        disk.remove(name)


def _remove_before(snapshot: Snapshot, start: Start) -> None:
    """A part that is damaged at its beginning may be another's file, and stays."""
    survey = snapshot.survey
    spent = [number for number in sorted(survey.parts) if number < start.number]
    part = survey.parts.get(start.number)
    if part and _ends_at(part, start):
        spent.append(start.number)
    if spent and spent[-1] == survey.newest() and not _carry_on(snapshot.path, spent[-1]):
        spent.pop()
    for number in spent:
        if number in survey.damaged:
            continue
        if number:
            disk.remove(part_name(snapshot.path, number))
        else:
            leave_stub(snapshot.path)


def _ends_at(part: File, start: Start) -> bool:
    end = end_of(part)
    had = start.had
    if not end or (end.place.run,) != had.origin or end.place.position > had.count:
        return False
    return end.size > 0 or end.start > header_in(part)[1]  # or else it has no records to remove


def _carry_on(path: str, number: int) -> bool:
    """Begin the next part with the header and a mark, so that the newest can go too."""
    part = File(part_name(path, number), max(disk.size_of(part_name(path, number)), 0))
    end = end_of(part)
    if not end:
        return False
    at = header_in(part)[1]
    is_gzip = part.get(0, 2) == MEMBER[:2]
    start = part.get(0, at) + Mark(end.place, at, 0).packed(at, is_gzip)
    return disk.Write(part_name(path, number + 1), 0, start).run()
