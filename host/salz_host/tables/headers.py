"""Tells the headers of a CSV log from its rows and messages."""

import collections
import re

from .columns import Columns
from .dialect import Dialect, has_values, is_blank, is_value, sniff
from .lines import Lines, Title

_NUMERAL = re.compile(r"(?:\W{0,3}|.*[=:]\s*-?)\d")  # a cell such as 21.5C or temp=21.5


class Headers:
    """`known` has the cells of each header so far. At first, it has the one that is expected."""

    def __init__(self, lines: Lines, sample: list[str], dialect: Dialect, infers: bool) -> None:
        self._lines = lines
        self._dialect = dialect
        rows = [dialect.cells(line) for line in sample if not isinstance(line, Title)]
        self._is_numeric = _is_numeric(rows)
        is_titled = sample and isinstance(sample[0], Title) and self.names_in(sample[0])
        first = _first_header(rows) if infers and not is_titled else None
        self.known = [] if first is None else [rows[first]]
        self.are_printed = first is not None  # by the program, and not by the `header` option

    def is_row(self, cells: list[str]) -> bool:
        """In a log that has only words, any line may be a row."""
        return not self._is_numeric or has_values(cells)

    def names_in(self, title: str) -> list[str]:
        """Return the cells of the widest line of a `header` option, unless that is a remark."""
        lines = list(filter(str.strip, title.splitlines()))
        names = max(map(self._dialect.cells, lines), key=len, default=[])
        below = [line for line in self._lines.peek(2) if not isinstance(line, Title)]
        width = len(self._dialect.cells(below[0])) if below else 1
        if len(names) != 1 or width == 1:
            return names
        names = sniff(lines).cells(lines[-1])  # it may have another separator than the rows
        return names if len(names) == width else []

    def is_new(self, cells: list[str], columns: Columns) -> bool:
        """Tell whether a line of words adds, drops or moves columns."""
        width, below = len(columns.places), self.cells_below()
        if not width or below and not self.fits_below(cells):
            return False
        known = columns.count_known(cells)
        return known == width if len(cells) == width else bool(below or known)

    def fits_below(self, cells: list[str]) -> bool:
        below = self.cells_below()
        return len(below) == len(cells) and has_values(below)

    def cells_below(self) -> list[str]:
        below = self._lines.peek(1)
        return self._dialect.cells(below[0]) if below and not isinstance(below[0], Title) else []


def _is_numeric(rows: list[list[str]]) -> bool:
    """Tell whether rows have values. A header or message counts once, as each boot repeats it."""
    others = {tuple(row) for row in rows if not has_values(row)}
    return sum(map(has_values, rows)) >= max(len(others), 1)


def _first_header(rows: list[list[str]]) -> int | None:
    """Return which of a log's first lines names its columns. A title may stand above that."""
    if not rows:
        return None
    width = collections.Counter(map(len, rows[1:] or rows)).most_common(1)[0][0]
    first = next(n for n, row in enumerate(rows) if len(row) == width or has_values(row))
    numeric = _first_numeric(rows[first + 1 :] or rows[first:])
    if numeric is None:  # then a line is a header unless its words come again below
        below = {cell for row in rows[first + 1 :] for cell in enumerate(row)}
        is_header = not has_values(rows[first]) and not below & set(enumerate(rows[first]))
        return first if is_header else None
    above: list[int] = []
    for number, row in enumerate(rows):
        if len(row) == 1 and width > 1:  # a message, even if it has a number
            continue
        cell = row[numeric] if numeric < len(row) else ""
        if _NUMERAL.match(cell) or is_blank(cell) and any(map(is_value, row)):
            # Of lines that have a name for each cell, the first has the names, and not the units.
            named = [n for n in above if _named(rows[n]) >= max(_named(row) - 1, min(width, 2))]
            return max(named, key=lambda n: _named(rows[n]), default=None)
        above.append(number)
    return None


def _first_numeric(rows: list[list[str]]) -> int | None:
    """Return the first column in which most cells begin as numbers do."""
    distinct = set(map(tuple, rows))
    counts = collections.Counter(
        column for row in distinct for column, cell in enumerate(row) if _NUMERAL.match(cell)
    )
    return min(
        (column for column, count in counts.items() if 2 * count >= len(distinct)), default=None
    )


def _named(cells: list[str]) -> int:
    return sum(not is_blank(cell) for cell in cells)
