"""Keeps the rows of a CSV log, and writes them as one table. Each cell keeps its text."""

import csv
import itertools
from dataclasses import dataclass
from typing import IO

from .columns import Columns
from .dialect import Dialect

_NEWLINE = "\udc0a"  # stands for one within a cell. No decoder gives this character.


@dataclass
class _Run:
    """Rows whose cells go to the same columns."""

    places: list[int]
    count: int = 0


class Rows:
    def __init__(self, store: IO[str], dialect: Dialect) -> None:
        self.columns = Columns()
        self.count = 0
        self._store = store
        self._dialect = dialect
        self._runs: list[_Run] = []

    @property
    def are_alike(self) -> bool:
        return len(self._runs) <= 1

    def add(self, line: str) -> None:
        """Add a row whose cells are in the columns' present places."""
        if not self._runs or self._runs[-1].places != self.columns.places:
            self._runs.append(_Run(self.columns.places))
        self._runs[-1].count += 1
        self.count += 1
        self._store.write(line.replace("\n", _NEWLINE) + "\n")

    def write(self, out: IO[str]) -> None:
        """The table has a header if any column has a name."""
        dialect, names = self._dialect, self.columns.names
        writer = csv.writer(
            out, delimiter=dialect.plain, quotechar=dialect.quote, lineterminator="\n"
        )
        if any(names):
            writer.writerow(names)
        is_plain = dialect == Dialect(dialect.plain, dialect.quote)
        self._store.seek(0)
        for run in self._runs:
            lines = (
                row.replace(_NEWLINE, "\n") for row in itertools.islice(self._store, run.count)
            )
            if is_plain and run.places == list(range(len(names))):
                out.writelines(lines)
            else:
                writer.writerows(self._spread(line[:-1], run.places) for line in lines)

    def _spread(self, line: str, places: list[int]) -> list[str]:
        row = [""] * len(self.columns.names)
        for place, cell in zip(places, self._dialect.cells(line), strict=False):
            row[place] = cell
        return row
