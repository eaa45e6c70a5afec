"""Sorts the lines of a CSV log into headers, rows and rejects, in constant memory."""

from typing import IO, Any

from ..errors import ColumnsWarning
from .contents import Break, Marks
from .dialect import Dialect, sniff
from .headers import Headers
from .lines import Cut, Item, Lines, Resumed, Title, Unended
from .rejects import Rejects, is_text, not_text
from .rows import Rows

SAMPLE = 200  # lines that the dialect is told by
_MOST_DOUBTS = 10
_QUOTED_LINES = 20  # that one cell may have


class Delimited:
    """Reads all `lines`, and keeps those that are `rows` in `store`.

    Of pandas' options, it heeds sep, skipinitialspace, quotechar, header, comment and on_bad_lines.
    """

    def __init__(self, lines: Lines, store: IO[str], options: dict[str, Any]) -> None:
        self._lines = lines
        self._items = iter(lines)
        self._rejects = Rejects(options.get("on_bad_lines", "warn"))
        self._comment = options.get("comment") or "\n"
        self._header = options.get("header", "infer")  # or None, or the lines to go before it
        sample = [line for line in lines.peek(SAMPLE) if not line.startswith(self._comment)]
        self.dialect = _dialect_of(sample, options)
        self._headers = Headers(lines, sample, self.dialect, self._header == "infer")
        self._is_at_boot = False  # there has been a break, and no row or header since
        self.rows = Rows(store, self.dialect)
        self._columns = self.rows.columns
        self.marks: Marks = []
        self.doubts: list[Warning] = []
        self.headers = 0  # how many lines were
        for item in self._items:
            self._take(item)
        self.doubts += self._rejects.verdict(self.rows.count)

    def _take(self, item: Item) -> None:
        if isinstance(item, Break):
            self.marks.append((self.rows.count, item))
            self._is_at_boot = True
        elif isinstance(item, Title):
            self._take_title(item)
        elif isinstance(item, Cut):
            self._reject(item, "is cut short")
        elif item.strip() and not item.startswith(self._comment):
            if self.dialect.quote in item and self.dialect.ends_in_quotes(item):
                self._take_open_quote(item)
            else:
                self._take_line(item)

    def _take_title(self, title: str) -> None:
        if self._header != "infer" and not self.headers:
            for line in title.splitlines():
                self._take(line)
        elif names := self._headers.names_in(title):
            self._headers.are_printed = False
            self._take_header(names)
        elif title.strip() and not title.startswith(("#", self._comment)):
            self._doubt(f"the header {title!r} has no name for each column")

    def _take_open_quote(self, line: str) -> None:
        """A quoted cell may have several lines, if one of the next few ends it properly."""
        whole = line
        for following in self._lines.peek(_QUOTED_LINES):
            whole += "\n" + following
            if not self.dialect.ends_in_quotes(whole):
                break
        if not self.dialect.is_well_quoted(whole):
            return self._reject(line, "has a quote that is never closed")
        for item in self._items:
            line += f"\n{item}" if isinstance(item, str) else ""
            if not self.dialect.ends_in_quotes(line):
                break
        self._take_line(line)

    def _take_line(self, line: str) -> None:
        cells, headers = self.dialect.cells(line), self._headers
        if isinstance(self._header, int) and not self.headers:
            self._header -= 1
            if self._header < 0:
                self._take_header(cells)
        elif cells in headers.known:
            self._take_header(cells)
        elif not is_text(line):
            self._reject(line, "is not text")
        elif headers.known and not self.headers:
            self._reject(line, "stands above the header")
        elif self._header is None or headers.is_row(cells):
            self._take_row(line, cells)
        elif headers.is_new(cells, self._columns):
            self._take_header(cells)
        elif self._is_at_boot and headers.are_printed and headers.fits_below(cells):
            self._doubt(f"line {self._lines.number} is taken for a new header: {cells}")
            self._take_header(cells)
        else:
            self._reject(line, "is no row of this table")

    def _take_header(self, names: list[str]) -> None:
        if not is_text("".join(names)):
            raise not_text(self._lines.number)
        if names not in self._headers.known:
            self._headers.known.append(names)
        if not self.headers and len(self._columns.places) not in (0, len(names)):
            self._doubt(
                f"the rows before line {self._lines.number} have no header, and another number of "
                "cells. They get that line's names by place, which may be wrong"
            )
        self.headers += 1
        self._is_at_boot = False
        self.marks.append((self.rows.count, Break.REBOOT))
        self._columns.name(names)

    def _take_row(self, line: str, cells: list[str]) -> None:
        """A row may lack its last cells. It has more only if the next row has them too."""
        width = len(self._columns.places)
        self._is_at_boot = False
        if isinstance(line, Unended) and len(cells) >= width:
            self._doubt(f"line {self._lines.number}, {line!r}, has no end, and may be cut short")
        if len(cells) == width:
            self.rows.add(line)
        elif not width:
            if any(map(str.strip, cells)):
                self._columns.widen(len(cells))
                self.rows.add(line)
        elif len(cells) < width:
            if len(cells) > 1 and not isinstance(line, (Resumed, Unended)):
                self.rows.add(line)
            else:
                self._reject(line, f"has {len(cells)} of {width} cells")
        elif not "".join(cells[width:]).strip():  # it only ends in separators
            self.rows.add(line.rsplit(self.dialect.plain, len(cells) - width)[0])
        elif len(self._headers.cells_below()) == len(cells):
            self._widen(len(cells))
            self.rows.add(line)
        else:
            self._reject(line, f"has {len(cells)} cells, and not {width}")

    def _widen(self, width: int) -> None:
        if self.headers:
            self._doubt(
                f"from line {self._lines.number}, rows have {width} cells, and the header names "
                f"{len(self._columns.places)}. They are taken in order, which is wrong if a date, "
                "a tuple or a decimal comma has the separator in it: see names= (--names)"
            )
        self._columns.widen(width)

    def _doubt(self, text: str) -> None:
        if len(self.doubts) < _MOST_DOUBTS:
            self.doubts.append(ColumnsWarning(text))

    def _reject(self, line: str, reason: str) -> None:
        self._rejects.add(self._lines.number, line, reason)


def _dialect_of(sample: list[str], options: dict[str, Any]) -> Dialect:
    quote = options.get("quotechar", '"')
    if options.get("sep"):
        return Dialect(options["sep"], quote, options.get("skipinitialspace", False))
    body = [line for line in sample if is_text(line) and not isinstance(line, Title)]
    return sniff(body or "\n".join(sample).splitlines(), quote)
