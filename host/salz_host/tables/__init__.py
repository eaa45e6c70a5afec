"""Reads a whole log as a table. docs/tables.md has the rules.

`contents` decodes the log once. Text goes on through `lines`, and then `delimited` or `json_lines`;
packed records go through `packed`. `frames` makes a DataFrame of either, and `saving` a file.
"""

import os
import warnings
from typing import TYPE_CHECKING, Any

from .. import logs
from ..errors import GapWarning
from ..reading import check_gaps
from .contents import gather, read
from .extra import require

if TYPE_CHECKING:
    import pandas


def read_table(
    path: "str | os.PathLike[str]", *, gaps: str = "warn", record: str | None = None, **options: Any
) -> "pandas.DataFrame":
    """Return a whole log of CSV, JSON lines or samples as a DataFrame.

    Each gap gets a GapWarning, or with gaps="raise" an Error. Lines that are no rows get a
    TableWarning. `record` is the layout of packed records that carry none. The other options are
    those of pandas.read_csv, or of pandas.read_json for JSON lines.
    """
    check_gaps(gaps)
    require("pandas")
    from .frames import table_of

    with gather(read(logs.log_at(os.fspath(path)))) as contents:
        for name, gap in contents.gaps:
            if gaps == "raise":
                raise type(gap.error)(f'{name}: {gap} (gaps="warn" reads the rest)')
            warnings.warn(f"{name}: {gap}", GapWarning, stacklevel=2)
        table = table_of(contents, record, options)
    for doubt in table.doubts:
        warnings.warn(type(doubt)(f"{os.fspath(path)}: {doubt}"), stacklevel=2)
    return table.frame
