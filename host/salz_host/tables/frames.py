"""Hands a log's rows to pandas, with the caller's options."""

import io
from dataclasses import dataclass, field
from typing import Any

import pandas

from ..errors import ColumnsWarning, TableError
from .contents import Contents, Marks
from .delimited import SAMPLE, Delimited
from .json_lines import JsonLines, is_json
from .lines import Lines
from .packed import Records

# Options that say what a line or a cell is in ways that only pandas follows.
_LITERAL = {"dialect", "doublequote", "escapechar", "lineterminator", "quoting", "skip_blank_lines"}
_HEEDED = "sep", "header", "skiprows", "on_bad_lines", "encoding", "encoding_errors"
_COMMA = r"\s*[-+]?(?:\d[\d.,' ]*)?,\d[\d.]*(?:[eE][-+]?\d+)?\s*"  # a number with a comma in it


@dataclass
class Table:
    frame: pandas.DataFrame
    marks: Marks = field(default_factory=list)
    doubts: list[Warning] = field(default_factory=list)


def table_of(
    contents: Contents, record: str | None, options: dict[str, Any], exact: bool = False
) -> Table:
    """If `exact`, numbers stay as written. By default pandas rounds some, and makes dates."""
    if record or contents.is_packed:
        return _from_records(Records(contents, record), options)
    options = dict(options)
    if "delimiter" in options:
        options["sep"] = options.pop("delimiter")
    header, policy = options.get("header"), options.get("on_bad_lines", "warn")
    if options.keys() & _LITERAL or isinstance(header, (list, tuple)) or callable(policy):
        contents.file.seek(0)
        return Table(pandas.read_csv(io.BytesIO(contents.file.read()), **options))
    lines = Lines(contents, options)
    if "sep" not in options and is_json(lines.peek(SAMPLE)):
        return _from_json(lines, _exact_json(options) if exact else options)
    return _from_csv(lines, options | {"float_precision": "round_trip"} if exact else options)


def _from_records(records: Records, options: dict[str, Any]) -> Table:
    frame = records.frame
    if options:
        text = io.StringIO(frame.to_csv(index=False, header=_is_named(frame)))
        ours = {"header": 0 if _is_named(frame) else None, "float_precision": "round_trip"}
        frame = pandas.read_csv(text, **ours | _unheeded(options))
    return Table(frame, records.marks, records.doubts)


def _is_named(frame: pandas.DataFrame) -> bool:
    return any(isinstance(name, str) for name in frame)


def _exact_json(options: dict[str, Any]) -> dict[str, Any]:
    if options.keys() & {"decimal", "thousands", "names", "header"}:
        raise TableError("the log is JSON lines, and those options are for CSV")
    return options | {"convert_dates": False, "precise_float": True, "dtype": False}


def _from_json(lines: Lines, options: dict[str, Any]) -> Table:
    store = io.StringIO()
    found = JsonLines(lines, store, options.get("on_bad_lines", "warn"))
    store.seek(0)
    frame = pandas.read_json(store, **{"lines": True} | _unheeded(options))
    if isinstance(frame, pandas.DataFrame) and "convert_dates" not in options:
        for name in frame.select_dtypes("datetime"):
            if f'"{name}":"' not in store.getvalue().replace(" ", ""):
                text = (
                    f"pandas has made dates of the numbers in {name!r}, counting from 1970. Some "
                    "boards count from 2000: convert_dates=False keeps the numbers"
                )
                found.doubts.append(ColumnsWarning(text))
    return Table(frame, found.marks, found.doubts)


def _from_csv(lines: Lines, options: dict[str, Any]) -> Table:
    found = Delimited(lines, io.StringIO(newline="\n"), options)
    names = found.rows.columns.names
    if not names:
        return Table(pandas.DataFrame(columns=options.get("names")), found.marks, found.doubts)
    text = io.StringIO(newline="\n")
    found.rows.write(text)
    text.seek(0)
    ours = {"sep": found.dialect.plain, "header": 0 if any(names) else None}
    if options.get("engine", "c") == "c":
        ours["low_memory"] = False  # or one column could come in pieces of several types
    if options.get("names") is not None and len(options["names"]) != len(names):
        if not options.keys() & {"usecols", "index_col"}:  # pandas would make an index of the rest
            raise TableError(f"the log has {len(names)} columns: give as many names")
    frame = pandas.read_csv(text, **ours | _unheeded(options))
    if isinstance(frame, pandas.DataFrame) and not options.keys() & {
        "decimal",
        "thousands",
        "dtype",
    }:
        _refuse_commas(frame)
    return Table(frame, found.marks, found.doubts)


def _unheeded(options: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if name not in _HEEDED}


def _refuse_commas(frame: pandas.DataFrame) -> None:
    for name, column in frame.items():
        if column.dtype.kind == "O":
            cells = column.dropna().astype(str)
            commas = cells[cells.str.contains(",", regex=False)]
            numbers = commas[commas.str.fullmatch(_COMMA)]
            if 2 * len(numbers) > len(commas):
                raise TableError(
                    f"{numbers.iloc[0]!r} in the column {name!r} is ambiguous: give decimal=',' "
                    "(--decimal ,) or thousands=',' (--thousands ,)"
                )
