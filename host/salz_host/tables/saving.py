"""Writes a log as one table, in CSV or Parquet."""

import io
import shutil
import tempfile
from typing import IO, TYPE_CHECKING, Any

from ..errors import TableError
from .contents import Contents
from .delimited import SAMPLE, Delimited
from .extra import require
from .json_lines import is_json
from .lines import Lines, check_is_text

if TYPE_CHECKING:
    from .frames import Table


def write_csv(
    contents: Contents, record: str | None, options: dict[str, Any], out: IO[bytes]
) -> list[Warning]:
    """Return the doubts. CSV needs no pandas, and is copied exactly if its columns never change."""
    if not (record or contents.is_packed or options.keys() & {"decimal", "thousands", "names"}):
        check_is_text(contents, options)
        try:
            lines = Lines(contents, options)
            if not is_json(lines.peek(SAMPLE)):
                return _write_text(contents, lines, options, out)
        except TableError:
            if options or len({stretch.header for stretch in contents.stretches}) > 1:
                raise
            return _copy(contents, out)  # it is no table, and no header says that it should be
    table = _table(contents, record, options)
    table.frame.to_csv(out, index=False, header=table.has_names, lineterminator="\n")
    return table.doubts


def write_parquet(
    contents: Contents, record: str | None, options: dict[str, Any], out: IO[bytes]
) -> list[Warning]:
    """Return the doubts. A column has one type, so one that mixes them is stored as text."""
    import pyarrow

    table = _table(contents, record, options)
    frame = table.frame
    frame.columns = [str(name) for name in frame]
    for name, column in frame.items():
        try:
            pyarrow.array(column)
        except (pyarrow.ArrowException, OverflowError):
            frame[name] = column.map(str, na_action="ignore")
    frame.to_parquet(out, index=False)
    return table.doubts


def _write_text(
    contents: Contents, lines: Lines, options: dict[str, Any], out: IO[bytes]
) -> list[Warning]:
    with tempfile.TemporaryFile(
        "w+", encoding="utf-8", errors="surrogatepass", newline="\n"
    ) as store:
        found = Delimited(lines, store, options)
        if found.headers <= 1 and found.rows.are_alike and not options:
            return _copy(contents, out)
        text = io.TextIOWrapper(out, "utf-8", newline="\n")
        found.rows.write(text)
        text.detach()
        return found.doubts


def _copy(contents: Contents, out: IO[bytes]) -> list[Warning]:
    contents.file.seek(0)
    shutil.copyfileobj(contents.file, out)
    return []


def _table(contents: Contents, record: str | None, options: dict[str, Any]) -> "Table":
    require("pandas")
    from .frames import table_of

    return table_of(contents, record, options, exact=True)
