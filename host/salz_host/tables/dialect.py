"""Works out from a log's first lines how its cells are separated, and which line names them."""

import collections
import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass

SPACES = r"\s+"
_SEPARATORS = "\t", ";", "|", ","  # in a tie the first wins, as a comma may be a decimal one
_NUMBER = r"[-+]?(?:\d[\d.,]*\d|\d\.?|\.\d+)(?:e[-+]?\d+)?"
_MOMENT = r"\d+[-/.:]\d+[-/.:\dT ,+Z]*(?:[AP]M)?"
_VALUE = re.compile(rf"\s*(?:{_NUMBER}|{_MOMENT}|0x[\da-f]+)\s*", re.IGNORECASE)
_NUMERAL = re.compile(r"(?:\W{0,3}|.*[=:]\s*-?)\d")  # a cell such as 21.5C or temp=21.5
_WORDS = {"", "nan", "none", "null", "na", "n/a", "inf", "-inf", "true", "false"}


@dataclass(frozen=True)
class Dialect:
    sep: str = ","  # one character, or else a pattern
    quote: str = '"'
    spaced: bool = False  # a space follows each separator

    @property
    def plain(self) -> str:
        """The one character that separates cells when they are written again."""
        return self.sep if len(self.sep) == 1 else ","

    def cells(self, line: str) -> list[str]:
        if self.sep == SPACES:
            return self._unquoted(line.strip()) if self.quote in line else line.split()
        if len(self.sep) > 1:
            return re.split(self.sep, line.strip())
        if self.quote in line or self.spaced:
            return self._unquoted(line)
        return line.split(self.sep)

    def ends_in_quotes(self, line: str) -> bool:
        """Tell whether a quoted cell goes on in the next line."""
        return self._unquoted(line + "\n")[-1].endswith("\n")

    def is_well_quoted(self, line: str) -> bool:
        try:
            return bool(next(self._reader(line, strict=True)))
        except csv.Error:
            return False

    def _unquoted(self, line: str) -> list[str]:
        try:
            return next(self._reader(line)) or [""]
        except csv.Error:  # it is no text, and is rejected as such
            return [line.rstrip()]

    def _reader(self, line: str, strict: bool = False) -> Iterator[list[str]]:
        sep, spaced = (" ", True) if self.sep == SPACES else (self.plain, self.spaced)
        return csv.reader(
            [line], delimiter=sep, quotechar=self.quote, skipinitialspace=spaced, strict=strict
        )


def sniff(lines: list[str], quote: str = '"') -> Dialect:
    """Choose the separator that most lines have, and that gives the most numbers and dates."""
    common = [sep for sep in _SEPARATORS if 2 * sum(sep in line for line in lines) >= len(lines)]
    best = max(common, key=lambda sep: _values(Dialect(sep, quote), lines), default=",")
    spaced = any(best in line for line in lines) and all(
        line.count(best) == line.count(best + " ") for line in lines
    )
    found, spaces = Dialect(best, quote, spaced), Dialect(SPACES, quote)
    if _values(spaces, lines) > _values(found, lines):
        only_values = sum(all(map(_VALUE.fullmatch, spaces.cells(line))) for line in lines)
        if not common or 2 * only_values > len(lines):
            return spaces
    return found


def has_values(cells: list[str]) -> bool:
    """Tell whether a line has a number or a date, or nothing but what stands in for one."""
    return any(map(_VALUE.fullmatch, cells)) or all(map(_is_blank, cells))


def is_numeric(rows: list[list[str]]) -> bool:
    """Tell whether rows have values. A header or message counts once, as each boot repeats it."""
    others = {tuple(row) for row in rows if not has_values(row)}
    return sum(map(has_values, rows)) >= max(len(others), 1)


def first_header(rows: list[list[str]]) -> int | None:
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
        cell = row[numeric] if numeric < len(row) else ""
        if _NUMERAL.match(cell) or _is_blank(cell) and any(map(_VALUE.fullmatch, row)):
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
    return sum(not _is_blank(cell) for cell in cells)


def _is_blank(cell: str) -> bool:
    return cell.strip().lower() in _WORDS


def _values(dialect: Dialect, lines: list[str]) -> int:
    return sum(bool(_VALUE.fullmatch(cell)) for line in lines for cell in dialect.cells(line))
