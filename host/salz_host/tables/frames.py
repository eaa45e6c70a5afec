"""Hands a log's rows to pandas, with the caller's options."""

import contextlib
import io
import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import pandas

from ..errors import TableError
from . import checks
from .contents import Contents, Marks
from .delimited import SAMPLE, Delimited
from .json_lines import JsonLines, is_json
from .lines import Lines, check_is_text
from .packed import Records

# Options that say what a line or a cell is in ways that only pandas follows.
_LITERAL = {"dialect", "doublequote", "escapechar", "lineterminator", "quoting", "skip_blank_lines"}
_HEEDED = "sep", "header", "skiprows", "on_bad_lines", "encoding", "encoding_errors"


@dataclass
class Table:
    frame: pandas.DataFrame
    marks: Marks = field(default_factory=list)
    doubts: list[Warning] = field(default_factory=list)

    @property
    def has_names(self) -> bool:
        return any(isinstance(name, str) for name in self.frame)


def table_of(
    contents: Contents, record: str | None, options: dict[str, Any], exact: bool = False
) -> Table:
    """If `exact`, JSON's values stay as written. pandas would change some, and make dates."""
    if record or contents.is_packed:
        return _from_records(Records(contents, record), options)
    options = dict(options)
    if "delimiter" in options:
        options["sep"] = options.pop("delimiter")
    header, policy = options.get("header"), options.get("on_bad_lines", "warn")
    if options.keys() & _LITERAL or isinstance(header, (list, tuple)) or callable(policy):
        contents.file.seek(0)
        return Table(pandas.read_csv(io.BytesIO(contents.file.read()), **options))
    check_is_text(contents, options)
    lines = Lines(contents, options)
    if "sep" not in options and is_json(lines.peek(SAMPLE)):
        return _from_json(lines, options, exact)
    return _from_csv(lines, options)


def _from_records(records: Records, options: dict[str, Any]) -> Table:
    """pandas' options are for text, so to heed them the table goes through that."""
    table = Table(records.frame, records.marks, records.doubts)
    if options:
        _check_names(len(table.frame.columns), options)
        text = io.StringIO(table.frame.to_csv(index=False, header=table.has_names))
        ours = {"header": 0 if table.has_names else None}
        table.frame = pandas.read_csv(text, **ours | _unheeded(options))
    return table


def _from_json(lines: Lines, options: dict[str, Any], exact: bool) -> Table:
    store = io.StringIO()
    found = JsonLines(lines, store, options.get("on_bad_lines", "warn"))
    store.seek(0)
    if exact:
        if _unheeded(options):
            raise TableError("the log is JSON lines, and those options are for CSV")
        return Table(_as_written(store), found.marks, found.doubts)
    frame = pandas.read_json(store, **{"lines": True} | _unheeded(options))
    if isinstance(frame, pandas.DataFrame) and "convert_dates" not in options:
        found.doubts += checks.made_dates(frame, store.getvalue())
    return Table(frame, found.marks, found.doubts)


def _as_written(lines: Iterable[str]) -> pandas.DataFrame:
    rows = (json.loads(line) for line in lines)
    frame = pandas.DataFrame(
        [row if isinstance(row, dict) else dict(enumerate(row)) for row in rows], dtype=object
    )
    for name, column in frame.items():
        with contextlib.suppress(OverflowError, TypeError, ValueError):
            frame[name] = pandas.array(column.to_numpy())  # of the one type that its cells have
    return frame


def _from_csv(lines: Lines, options: dict[str, Any]) -> Table:
    found = Delimited(lines, io.StringIO(newline="\n"), options)
    names = found.rows.columns.names
    if not (any(names) or found.rows.count):
        return Table(pandas.DataFrame(columns=options.get("names")), found.marks, found.doubts)
    text = io.StringIO(newline="\n")
    found.rows.write(text)
    text.seek(0)
    ours = {"sep": found.dialect.plain, "header": 0 if any(names) else None}
    if options.get("engine", "c") == "c":
        ours["low_memory"] = False  # or one column could come in pieces of several types
    _check_names(len(names), options)
    frame = pandas.read_csv(text, **ours | _unheeded(options))
    if isinstance(frame, pandas.DataFrame) and "dtype" not in options:
        found.doubts += checks.numbers_as_text(frame, options)
    return Table(frame, found.marks, found.doubts)


def _check_names(columns: int, options: dict[str, Any]) -> None:
    """Given too few names, pandas would make an index of the first columns."""
    if options.get("names") is not None and not options.keys() & {"usecols", "index_col"}:
        if len(options["names"]) != columns:
            raise TableError(f"the log has {columns} columns: give as many names")


def _unheeded(options: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if name not in _HEEDED}
