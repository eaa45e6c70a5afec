"""What `export` and `plot` share: the options for reading a table, and decoding with progress."""

import functools
import os
import re
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from typing import Any

import click

from .. import logs
from ..errors import TableWarning
from ..events import Segment
from ..tables import contents
from .terminal import DAMAGED, Failure, progress, tell

_OPTIONS = [
    click.option("--sep", metavar="CHAR", help="What separates cells, if it is not found."),
    click.option("--decimal", metavar="CHAR", help="The decimal mark, if it is not a point."),
    click.option("--thousands", metavar="CHAR", help="The mark between thousands."),
    click.option("--encoding", help="The text's encoding, if it is not UTF-8."),
    click.option("--names", metavar="NAME,...", help="Names for the columns."),
    click.option(
        "--header/--no-header", default=None, help="Whether the first line has the names."
    ),
    click.option(
        "--skip-bad-lines", is_flag=True, help="Leave out lines that are no rows, silently."
    ),
    click.option("--record", metavar="LAYOUT", help="For packed records that carry no layout."),
]


def table_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the options for a table. The command gets `record`, and pandas' `options`."""

    @functools.wraps(command)
    def collect(names: str | None, header: bool | None, skip_bad_lines: bool, **rest: Any) -> Any:
        given = {name: rest.pop(name) for name in ("sep", "decimal", "thousands", "encoding")}
        options = {name: value for name, value in given.items() if value}
        if options.get("sep") in (r"\t", "tab"):
            options["sep"] = "\t"
        if names:
            options["names"] = names.split(",")
        if header is not None:
            options["header"] = 0 if header else None
        if skip_bad_lines:
            options["on_bad_lines"] = "skip"
        try:
            return command(options=options, **rest)
        except (ValueError, re.error) as error:  # a TableError, or pandas' word on an option
            raise Failure(str(error)) from None

    for option in reversed(_OPTIONS):
        collect = option(collect)
    return collect


def with_progress(log: str, found: Iterator[logs.Found]) -> Iterator[logs.Found]:
    survey = logs.survey_of(log)
    for note in logs.strangers(log, survey):
        tell(f"salz: note: {note}")
    with progress(os.path.basename(log), sum(survey.sizes.values())) as bar:
        for name, event in found:
            if isinstance(event, Segment):
                bar.update(event.end - event.start)
            yield name, event


def gathering(log: str) -> AbstractContextManager[contents.Contents]:
    return contents.gather(with_progress(log, contents.read(log)))


def tell_of(log: str, found: contents.Contents, doubts: list[Warning]) -> int:
    """Name all that a table lacks or may have wrong, and return the exit status."""
    for name, gap in found.gaps:
        tell(f"salz: {name}: {gap}")
    for doubt in doubts:
        tell(f"salz: {log}: {doubt}")
    left_out = any(isinstance(doubt, TableWarning) for doubt in doubts)
    return DAMAGED if found.gaps or left_out else 0
