"""A Snapshot is a log's files as they were at one moment. The writer may go on meanwhile."""

from ..runtime.port import TYPE_CHECKING
from ..storage import disk, entries, seals
from ..storage.file import File
from ..storage.names import journal_name, part_name
from ..storage.survey import Survey, is_text

if TYPE_CHECKING:
    Part = tuple[int, File | ValueError]  # its number, and its data or the gap in place of that


class Snapshot:
    """Make it inside the turn."""

    def __init__(self, path: str) -> None:
        survey = Survey(path)
        name = journal_name(path)
        size = disk.size_of(name)
        if size > 0 and is_text(name, size):
            size = -1
        self.parts = _in_order(path, survey)
        if size < 0 and not survey.sizes and not survey.rotated:
            if not survey.name_is_taken:
                raise OSError(disk.ENOENT, "there is no log " + path)
            self.parts = [(0, File(path, disk.size_of(path)))]  # reading it says that it is no log
        self.oldest = min(survey.sizes, default=survey.newest())
        self._journal = File(name, max(size, 0))
        self.moved = seals.moved(self._journal, path)
        next_parts = survey.newest(), survey.newest() + 1
        self.journal = _Journal(name, max(size, 0), [part_name(path, n) for n in next_parts])

    def waiting(self) -> int:
        """Return the bytes of records that only the journal has. Call it in the same turn."""
        count = 0
        at = entries.FIRST_ENTRY
        while extent := entries.extent(self._journal, at):
            start, end = extent
            at = end + entries.TRAILER
            if at > self.moved and entries.kind_after(self._journal, end) == entries.RECORDS:
                count += end - start
        return count


class _Journal(File):
    """After a batch, another journal has the same name. The parts that it went to tell of that."""

    def __init__(self, name: str, end: int, parts: "list[str]") -> None:
        super().__init__(name, end)
        self._sizes = {part: disk.size_of(part) for part in parts} if end else {}

    def _fetch(self, at: int, count: int) -> None:
        if any(disk.size_of(part) != size for part, size in self._sizes.items()):
            raise disk.Changed(self.name)
        super()._fetch(at, count)


def _in_order(path: str, survey: Survey) -> "list[Part]":
    """Only the newest may be empty. Parts in a row that are empty or missing are one gap."""
    parts: list[Part] = []

    def add_gap(number: int, state: str) -> None:
        if not parts or isinstance(parts[-1][1], File):
            parts.append((number, ValueError("%s is %s" % (part_name(path, number), state))))

    numbers = sorted(survey.sizes)
    expected = numbers[0] if numbers else 0
    for number in numbers:
        if number > expected:
            add_gap(expected, "missing")
        if survey.sizes[number]:
            parts.append((number, File(part_name(path, number), survey.sizes[number])))
        elif number != numbers[-1]:
            add_gap(number, "empty")
        expected = number + 1
    return parts
