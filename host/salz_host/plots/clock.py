"""Finds the column that has a table's time, and reads it."""

import re
import warnings
from dataclasses import dataclass, field
from typing import Any

import numpy
import pandas
from pandas.tseries.api import guess_datetime_format

from ..errors import TableError
from .panels import Floats, column_named, numbers_in

_UNITS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9}
_NAMES = re.compile(
    r"time|date|stamp|epoch|ticks|millis|micros|elapsed|^(?:t|ts|s|ms|us|secs?|seconds|utc)(?![a-z])",
    re.IGNORECASE,
)
_MOSTLY = 0.9
_TIME_OF_DAY = r"\d+:\d\d?:\d\d?(?:\.\d+)?"


@dataclass
class Clock:
    values: Floats  # for dates, seconds since 1970
    label: str
    columns: list[Any] = field(default_factory=list)  # that it is made of
    is_date: bool = False
    note: str = ""


def clock_of(frame: pandas.DataFrame, name: str | None, date_format: str | None) -> Clock:
    """Read the column of this name, or the first that is a time. If none is, rows are counted."""
    if name == "none":
        names = []
    else:
        names = [column_named(frame, name)] if name else list(frame)
    for each in names:
        numbers = None if date_format else numbers_in(frame[each])
        if numbers is None:
            if clock := _dates(frame, each, date_format):
                return clock
        elif name or _is_time(frame, each, numbers):
            return Clock(numbers, _label(each), [each])
    if name and name != "none" or date_format:
        raise TableError("the time is neither numbers nor dates: check --time and --date-format")
    return Clock(numpy.arange(len(frame), dtype=float), "row")


def counted_from(clock: Clock, epoch: int, unit: str) -> Clock:
    """Make dates of a clock that counts `unit` since the year `epoch` began."""
    if clock.is_date or not clock.columns:
        raise TableError("--epoch is for a time that is a number: name that column with --time")
    seconds = clock.values * _UNITS[unit] + pandas.Timestamp(year=epoch, month=1, day=1).timestamp()
    if not 0 <= numpy.nanmin(seconds) <= numpy.nanmax(seconds) < 1e10:
        raise TableError(f"as {unit} since {epoch}, the time is no likely date: check --unit")
    return Clock(seconds, clock.label, clock.columns, is_date=True)


def _is_unnamed(name: Any) -> bool:
    return not isinstance(name, str) or name.startswith("Unnamed: ")


def _label(name: Any) -> str:
    return "time" if _is_unnamed(name) else str(name)


def _is_time(frame: pandas.DataFrame, name: Any, numbers: Floats) -> bool:
    """A time seldom goes back. It is named as one, or is the first column and has no name."""
    steps = numpy.diff(numbers[~numpy.isnan(numbers)])
    back, on = (steps < 0).sum(), (steps > 0).sum()
    if _is_unnamed(name):
        return bool(name == frame.columns[0] and len(frame.columns) > 1 and on > 20 * back)
    return bool(_NAMES.search(name) and on > 2 * back)


def _dates(frame: pandas.DataFrame, name: Any, date_format: str | None) -> Clock | None:
    """Read a column of text as dates or times of day, if it is that."""
    text, columns = _with_time_of_day(frame, name)
    if text.empty:
        return None
    if not date_format and text.iloc[:100].str.fullmatch(_TIME_OF_DAY).all():
        return Clock(_hours(text.reindex(frame.index)), f"{_label(name)}, in hours", columns)
    formats = [date_format] if date_format else _formats(text)
    readings = {each: _seconds(text, each) for each in formats}
    readings = {each: found for each, found in readings.items() if found.notna().mean() > _MOSTLY}
    if not readings:
        return None
    # Of day first and month first, the right one reads more cells, and makes fewer jumps.
    chosen, *others = sorted(
        readings, key=lambda each: (readings[each].isna().sum(), readings[each].diff().abs().sum())
    )
    seconds = readings[chosen]
    clock = Clock(seconds.reindex(frame.index).to_numpy(float), _label(name), columns, is_date=True)
    for other in others:
        if readings[other].count() == seconds.count() and not readings[other].equals(seconds):
            clock.note = f"the dates are read as {chosen!r}: for {other!r}, give --date-format"
    return clock


def _with_time_of_day(frame: pandas.DataFrame, name: Any) -> "tuple[pandas.Series[str], list[Any]]":
    """Return a column's text, with the next column's if that has its times; and their names."""
    text = frame[name].dropna().astype(str).str.strip()
    if text.empty or ":" in text.iloc[0] or name == frame.columns[-1]:
        return text, [name]
    following = frame.columns[frame.columns.get_loc(name) + 1]
    times = frame[following][text.index]
    if not re.match(r"\d+:\d\d", str(times.iloc[0]).strip()):
        return text, [name]
    return text + " " + times.astype(str).str.strip(), [name, following]


def _hours(text: "pandas.Series[str]") -> Floats:
    """Count on past midnight."""
    hours = pandas.to_timedelta(text, errors="coerce").dt.total_seconds() / 3600
    return numpy.asarray(hours + 24 * (hours.ffill().diff() < -12).cumsum(), float)


def _formats(text: "pandas.Series[str]") -> list[str]:
    cell = text.iloc[len(text) // 2]
    if re.match(r"\d{4}-\d\d-\d\d", cell):
        return ["ISO8601"]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # that the order is not the one asked for
        orders = [False] if re.match(r"\d{4}", cell) else [False, True]
        guesses = [guess_datetime_format(cell, dayfirst=order) for order in orders]
    return list(dict.fromkeys(filter(None, guesses)))


def _seconds(text: "pandas.Series[str]", date_format: str) -> "pandas.Series[float]":
    dates = pandas.to_datetime(text, format=date_format, errors="coerce", utc=True)
    return (dates - pandas.Timestamp(0, tz="UTC")).dt.total_seconds()
