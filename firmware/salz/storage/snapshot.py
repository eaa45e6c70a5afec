"""A Snapshot is a log's files as they were at one moment. The writer may go on meanwhile."""

from ..runtime.port import TYPE_CHECKING
from . import disk
from .file import File
from .names import part_name, witness_name
from .survey import Survey, is_text
from .waiting import Waiting

if TYPE_CHECKING:
    Part = tuple[int, File | ValueError]  # its number, and its data or the gap in place of that


class Snapshot:
    """Make it inside the turn. `endings` are as for a Survey."""

    def __init__(self, path: str, endings: "list[bytes] | None" = None) -> None:
        self.path = path
        self.survey = survey = Survey(path, endings)
        self.parts = _in_order(path, survey)
        self.oldest = min(survey.parts, default=survey.newest())
        self.has_rotated = self.oldest > (1 if survey.name_is_taken else 0)
        files = self.files()
        journal = self.journal = Waiting(path, files[-1][1] if files else None)
        journal.is_watched = True
        has_journal = journal.exists and not (
            journal.end and not journal.first and is_text(journal.name, journal.end)
        )
        if not has_journal:
            journal.end = 0
        self.has_journal = has_journal
        self.is_log = has_journal or bool(survey.parts) or survey.rotated

    def files(self) -> "list[tuple[int, File]]":
        """Return the parts that have data, with their numbers."""
        return [(number, part) for number, part in self.parts if isinstance(part, File)]

    def names(self) -> "list[str]":
        """Return those of all its files: the oldest data's first, and any stub's last."""
        path = self.path
        names = [part_name(path, number) for number in sorted(self.survey.parts)]
        if self.has_journal:
            names.append(self.journal.name)
        if self.survey.rotated:
            names += [name for name in (witness_name(path), path) if disk.size_of(name) >= 0]
        return names


def snapshot_of(path: str) -> Snapshot:
    """Return the Snapshot of a log that must exist. Call it inside the turn."""
    snapshot = Snapshot(path)
    if not snapshot.is_log:
        if not snapshot.survey.name_is_taken:
            raise OSError(disk.ENOENT, "there is no log " + path)
        snapshot.parts = [(0, File(path, disk.size_of(path)))]  # reading it says that it is no log
    return snapshot


def _in_order(path: str, survey: Survey) -> "list[Part]":
    """Only the newest may be empty. Parts in a row that are empty or missing are one gap."""
    parts: list[Part] = []

    def add_gap(number: int, state: str) -> None:
        if not parts or isinstance(parts[-1][1], File):
            parts.append((number, ValueError("%s is %s" % (part_name(path, number), state))))

    numbers = sorted(survey.parts)
    expected = numbers[0] if numbers else 0
    for number in numbers:
        if number > expected:
            add_gap(expected, "missing")
        if survey.parts[number].end:
            parts.append((number, survey.parts[number]))
        elif number != numbers[-1]:
            add_gap(number, "empty")
        expected = number + 1
    return parts
