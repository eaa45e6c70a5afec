"""Looks for what pandas may have misread in a table."""

from typing import Any

import pandas

from ..errors import ColumnsWarning, TableError

_COMMA = r"\s*[-+]?(?:\d[\d.,' ]*)?,\d[\d.]*(?:[eE][-+]?\d+)?\s*"  # a number with a comma in it


def numbers_as_text(frame: pandas.DataFrame, options: dict[str, Any]) -> list[Warning]:
    """Doubt each column of numbers that a few cells have made text. Raises on a decimal comma."""
    doubts: list[Warning] = []
    for name, column in frame.items():
        if column.dtype.kind != "O":
            continue
        cells = column.dropna().astype(str)
        commas = cells[cells.str.contains(",", regex=False)]
        numbers = commas[commas.str.fullmatch(_COMMA)]
        if 2 * len(numbers) > len(commas) and not options.keys() & {"decimal", "thousands"}:
            raise TableError(
                f"{numbers.iloc[0]!r} in the column {name!r} is ambiguous: give decimal=',' "
                "(--decimal ,) or thousands=',' (--thousands ,)"
            )
        if is_mostly_numbers(cells):
            odd = cells[pandas.to_numeric(cells, errors="coerce").isna()]
            if len(odd):
                text = f"the column {name!r} is text because of cells such as {odd.iloc[0]!r}"
                doubts.append(ColumnsWarning(f"{text}: na_values= makes those empty"))
    return doubts


def is_mostly_numbers(cells: "pandas.Series[Any]") -> bool:
    sample = cells.iloc[:: len(cells) // 1000 + 1]
    return bool(2 * pandas.to_numeric(sample, errors="coerce").count() > len(sample))


def made_dates(frame: pandas.DataFrame, json_lines: str) -> list[Warning]:
    """Doubt each column of dates that had numbers, and not strings, in the text."""
    return [
        ColumnsWarning(
            f"pandas has made dates of the numbers in {name!r}, counting from 1970. Some boards "
            "count from 2000: convert_dates=False keeps the numbers"
        )
        for name in frame.select_dtypes("datetime")
        if f'"{name}":"' not in json_lines.replace(" ", "")
    ]
