"""Works out from a log's first lines how its cells are separated, and which are values."""

import contextlib
import csv
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

SPACES = r"\s+"
_SEPARATORS = "\t", ";", "|", ","  # in a tie the first wins, as a comma may be a decimal one
_NUMBER = r"[-+]?(?:\d[\d.,]*\d|\d\.?|\.\d+)(?:e[-+]?\d+)?"
_MOMENT = r"\d+[-/.:]\d+[-/.:\dT ,+Z]*(?:[AP]M)?"
_VALUE = re.compile(rf"\s*(?:{_NUMBER}|{_MOMENT}|0x[\da-f]+)\s*", re.IGNORECASE)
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
        lines = iter([line, "the next"])
        with contextlib.suppress(csv.Error):
            next(self._reader(lines))
        return next(lines, None) is None

    def is_well_quoted(self, line: str) -> bool:
        try:
            return bool(next(self._reader([line], strict=True)))
        except csv.Error:
            return False

    def _unquoted(self, line: str) -> list[str]:
        try:
            return next(self._reader([line])) or [""]
        except csv.Error:  # it is no text, and is rejected as such
            return [line.rstrip()]

    def _reader(self, lines: Iterable[str], strict: bool = False) -> Iterator[list[str]]:
        sep, spaced = (" ", True) if self.sep == SPACES else (self.plain, self.spaced)
        return csv.reader(
            lines, delimiter=sep, quotechar=self.quote, skipinitialspace=spaced, strict=strict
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
        only_values = sum(all(map(is_value, spaces.cells(line))) for line in lines)
        if not common or 2 * only_values > len(lines):
            return spaces
    return found


def has_values(cells: list[str]) -> bool:
    """Tell whether a line has a number or a date, or nothing but what stands in for one."""
    return any(map(is_value, cells)) or all(map(is_blank, cells))


def is_value(cell: str) -> bool:
    return bool(_VALUE.fullmatch(cell))


def is_blank(cell: str) -> bool:
    return cell.strip().lower() in _WORDS


def _values(dialect: Dialect, lines: list[str]) -> int:
    return sum(is_value(cell) for line in lines for cell in dialect.cells(line))
