"""Chooses the series that a table's plot shows."""

from dataclasses import dataclass
from typing import Any

import numpy
import pandas
from numpy.typing import NDArray

from ..errors import TableError
from ..tables.checks import is_mostly_numbers

Floats = NDArray[numpy.float64]
Rows = NDArray[numpy.intp]

_MOST = 60  # panels
_KEYS = {"name", "key", "sensor", "signal", "topic", "channel", "metric", "what", "kind", "type"}


@dataclass
class Panel:
    title: str
    rows: Rows  # of the table, where it has a value
    values: Floats


def column_named(frame: pandas.DataFrame, name: str) -> Any:
    """A column that has no name goes by its number, from 0."""
    names = {str(column).strip(): column for column in frame}
    if name.strip() in names:
        return names[name.strip()]
    if name.isdecimal() and int(name) < len(frame.columns):
        return frame.columns[int(name)]
    raise TableError(f"the log has no column {name!r}: it has {', '.join(names)}")


def numbers_in(column: "pandas.Series[Any]") -> Floats | None:
    """Return a column as floats, if most of its cells are numbers. Any other cell is NaN."""
    cells = column.dropna()
    if column.dtype.kind == "O":
        if not is_mostly_numbers(cells):
            return None
        column = pandas.to_numeric(column, errors="coerce")
    return column.to_numpy(float, na_value=numpy.nan) if len(cells) else None


def panels_of(
    frame: pandas.DataFrame, time: list[Any], names: list[str], by: str | None
) -> tuple[list[Panel], list[str]]:
    """Return a panel for each numeric series, or those named; and notes on what is not drawn.

    In a log of names and values, each name in the column `by` has series of its own.
    """
    columns = [name for name in frame if name not in time]
    key = column_named(frame, by) if by else _key(frame, columns)
    series = {}
    if key is None:
        for name in [column_named(frame, name) for name in names] or columns:
            series[name if isinstance(name, str) else f"column {name}"] = frame[name]
    else:
        columns.remove(key)
        for group, rows in frame.groupby(frame[key].astype(str), sort=False):
            for name in columns:
                if not names or group in names or str(name) in names:
                    series[f"{group}: {name}" if len(columns) > 1 else group] = rows[name]
    panels, others, notes = [], [], []
    for title, column in series.items():
        numbers = numbers_in(column)
        if numbers is None:
            others.append(title)
        else:
            kept = numpy.isfinite(numbers)
            panels.append(Panel(title, column.index.to_numpy()[kept], numbers[kept]))
            if count := column.count() - kept.sum():
                notes.append(f"{title}: {count:,} of its cells are no finite number")
    if others:
        notes.append(f"not drawn, as they are not numbers: {', '.join(others)}")
    if not panels:
        first = [str(cell) for cell in frame.iloc[0]]
        raise TableError(f"no column has only numbers to draw: the first row is {first}")
    if len(panels) > _MOST:
        raise TableError(f"{len(panels)} panels are too many: choose up to {_MOST} with --columns")
    return panels, notes


def _key(frame: pandas.DataFrame, columns: list[Any]) -> Any:
    """Return the column of names, if the log has only that and one of values."""
    if len(columns) == 2 and str(columns[0]).strip().lower() in _KEYS:
        if (
            numbers_in(frame[columns[0]]) is None
            and frame[columns[0]].astype(str).nunique() <= _MOST
        ):
            return columns[0]
    return None
