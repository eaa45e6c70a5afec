"""Sorts the lines of a CSV log into headers, rows and rejects, in constant memory."""

import csv
import itertools
from dataclasses import dataclass
from typing import IO, Any

from ..errors import ColumnsWarning
from .columns import Columns
from .contents import Break, Marks
from .dialect import Dialect, first_header, has_values, sniff
from .lines import Cut, Doubtful, Item, Lines, Title
from .rejects import Rejects, is_text, not_text

SAMPLE = 200  # lines that the dialect is told by
_QUOTED_LINES = 20  # that one cell may have
_NEWLINE = "\udc0a"  # stands for one within a cell, in the file of rows


@dataclass
class Run:
    """Rows whose cells go to the same columns."""

    places: list[int]
    rows: int = 0


class Delimited:
    """Reads all `lines`, and writes those that are rows to `store`.

    `options` are pandas'. It heeds sep, quotechar, header, comment and on_bad_lines.
    """

    def __init__(self, lines: Lines, store: IO[str], options: dict[str, Any]) -> None:
        self.columns = Columns()
        self.marks: Marks = []
        self.doubts: list[Warning] = []
        self.rows = 0
        self.headers = 0  # how many lines were
        self._lines = lines
        self._items = iter(lines)
        self._store = store
        self._runs = [Run([])]
        self._rejects = Rejects(options.get("on_bad_lines", "warn"))
        self._comment = options.get("comment") or "\n"
        self._header = options.get("header", "infer")
        self._known: list[list[str]] = []  # headers
        self._survey(options)
        for item in self._items:
            self._take(item)
        self.doubts += self._rejects.verdict(self.rows)

    @property
    def changes(self) -> bool:
        """Whether the text is other than one header above one kind of row."""
        return self.headers > 1 or sum(bool(run.rows) for run in self._runs) > 1

    def write(self, out: IO[str]) -> None:
        """Write one table, with a header if any column has a name. Each cell keeps its text."""
        width, dialect, sep = len(self.columns.names), self.dialect, self.dialect.plain
        writer = csv.writer(out, delimiter=sep, quotechar=dialect.quote, lineterminator="\n")
        if any(self.columns.names):
            writer.writerow(self.columns.names)
        self._store.seek(0)
        for run in self._runs:
            lines = (
                line.replace(_NEWLINE, "\n") for line in itertools.islice(self._store, run.rows)
            )
            if run.places == list(range(width)) and dialect == Dialect(sep, dialect.quote):
                out.writelines(lines)
            else:
                writer.writerows(
                    _spread(dialect.cells(line[:-1]), run.places, width) for line in lines
                )

    def _survey(self, options: dict[str, Any]) -> None:
        sample = [line for line in self._lines.peek(SAMPLE) if not line.startswith(self._comment)]
        body = [line for line in sample if is_text(line) and not isinstance(line, Title)]
        quote = options.get("quotechar", '"')
        if sep := options.get("sep"):
            self.dialect = Dialect(sep, quote, options.get("skipinitialspace", False))
        else:
            self.dialect = sniff(body or "\n".join(sample).splitlines(), quote)
        rows = [
            self.dialect.cells(line.replace("\0", ""))
            for line in sample
            if not isinstance(line, Title)
        ]
        self._is_numeric = 2 * sum(map(has_values, rows)) > len(rows)
        if self._header == "infer":
            titled = bool(sample) and isinstance(sample[0], Title) and self._names_in(sample[0])
            first = None if titled else first_header(rows)
            self._known = [] if first is None else [rows[first]]

    def _take(self, item: Item) -> None:
        if isinstance(item, Break):
            self.marks.append((self.rows, item))
        elif isinstance(item, Title):
            self._take_title(item)
        elif isinstance(item, Cut):
            self._reject(item, "is cut short")
        elif item.strip() and not item.startswith(self._comment):
            self._take_line(item)

    def _take_title(self, title: str) -> None:
        if self._header != "infer" and not self.headers:
            for line in title.splitlines():
                self._take(line)
        elif names := self._names_in(title):
            self._take_header(names)

    def _names_in(self, title: str) -> list[str]:
        """Return the cells of a header's widest line, unless that is only a remark."""
        names = max(map(self.dialect.cells, title.strip().splitlines()), key=len, default=[])
        following = [line for line in self._lines.peek(2) if not isinstance(line, Title)]
        if len(names) == 1 and following and len(self.dialect.cells(following[0])) > 1:
            return []
        return names

    def _take_line(self, line: str) -> None:
        if self.dialect.quote in line and self.dialect.ends_in_quotes(line):
            if not (whole := self._rest_of_quotes(line)):
                return self._reject(line, "has a quote that is never closed")
            line = whole
        cells = self.dialect.cells(line.replace("\0", ""))
        if isinstance(self._header, int) and not self.headers:
            self._header -= 1
            if self._header < 0:
                self._take_header(cells)
        elif cells in self._known:
            self._take_header(cells)
        elif not is_text(line):
            self._reject(line, "is not text")
        elif not self._is_numeric or has_values(cells):
            self._take_row(line, cells)
        elif self._header is not None and self._is_new_header(cells):
            self._take_header(cells)
        elif self._header is None:
            self._take_row(line, cells)
        else:
            self._reject(line, "has no values")

    def _rest_of_quotes(self, line: str) -> str:
        """Return a row whose last cell goes on in the next lines, if those complete it."""
        for following in self._lines.peek(_QUOTED_LINES):
            if self.dialect.quote in following:
                break
        else:
            return ""
        for item in self._items:
            line += f"\n{item}" if isinstance(item, str) else ""
            if not self.dialect.ends_in_quotes(line):
                return line
        return ""

    def _is_new_header(self, cells: list[str]) -> bool:
        """A message has words too. A header has a name that is known, or brings other rows."""
        following = self._next_width()
        if following not in (len(cells), 0) or len(cells) < 2 or not self._runs[-1].rows:
            return False
        return self.columns.knows(cells) or following not in (len(self.columns.places), 0)

    def _take_header(self, names: list[str]) -> None:
        if not is_text("".join(names)):
            raise not_text(self._lines.number)
        if names not in self._known:
            self._known.append(names)
        self.headers += 1
        self.marks.append((self.rows, Break.REBOOT))
        self.columns.name(names)

    def _take_row(self, line: str, cells: list[str]) -> None:
        width = len(self.columns.places)
        if len(cells) > width > 0 and not "".join(cells[width:]).strip():
            # It only ends in separators.
            line = line.rstrip().rsplit(self.dialect.plain, len(cells) - width)[0]
        elif len(cells) > width:
            if width and self._next_width() != len(cells):
                return self._reject(line, f"has {len(cells)} cells, and not {width}")
            self._widen(len(cells))
        elif len(cells) < width and (isinstance(line, Doubtful) or len(cells) == 1):
            return self._reject(line, f"has {len(cells)} of {width} cells")
        if self._runs[-1].places != self.columns.places:
            self._runs.append(Run(self.columns.places))
        self._runs[-1].rows += 1
        self.rows += 1
        self._store.write(line.replace("\n", _NEWLINE) + "\n")

    def _widen(self, width: int) -> None:
        if self.headers:
            text = (
                f"from line {self._lines.number}, rows have {width} cells, and the header names "
                f"{len(self.columns.places)}. They are taken in order, which is wrong if a comma "
                "is also the decimal mark: see sep= and decimal= (--sep, --decimal)"
            )
            self.doubts.append(ColumnsWarning(text))
        self.columns.widen(width)

    def _next_width(self) -> int:
        following = self._lines.peek(1)
        return len(self.dialect.cells(following[0].splitlines()[0])) if following else 0

    def _reject(self, line: str, reason: str) -> None:
        self._rejects.add(self._lines.number, line, reason)


def _spread(cells: list[str], places: list[int], width: int) -> list[str]:
    row = [""] * width
    for place, cell in zip(places, cells, strict=False):
        row[place] = cell
    return row
