"""salz export."""

import itertools
import os
from typing import Any

import click

from .. import logs
from ..folders import logs_in
from ..names import local_name
from ..tables import saving
from ..tables.extra import require
from . import decoded, files, tabular
from . import options as shared
from .terminal import DAMAGED, UNUSABLE, Failure, explain, tell

_TABLES = {"csv": saving.write_csv, "parquet": saving.write_parquet}


@click.command()
@click.argument("source")
@click.option("-o", "--output", metavar="OUT", required=True, help="A file, or a folder.")
@shared.force
@tabular.table_options
@click.pass_context
def export(
    context: click.Context,
    source: str,
    output: str,
    force: bool,
    record: str | None,
    options: dict[str, Any],
) -> None:
    """Write a log, or each log in the folder SOURCE, as a plain file or as one table.

    NAME.salz gives NAME, with the bytes that the program wrote. If OUT ends in .csv or .parquet,
    packed records and changing columns come out as one table, and the other options apply.
    """
    failures: list[OSError] = []
    is_folder = os.path.isdir(source)
    found = logs_in(source, failures.append) if is_folder else [logs.log_at(source)]
    for error in failures:
        tell(f"salz: {explain(error)}")
    if not found:
        raise Failure(f"{source} has no logs")
    inputs = tuple(path for log in found for path in logs.files_of(log).values())
    names_a_folder = os.path.isdir(output) or output.endswith(("/", os.sep))
    is_table = not names_a_folder and files.kind_of(output) in _TABLES
    is_one_file = is_table or output == "-" or not (names_a_folder or is_folder)
    if is_one_file and len(found) > 1:
        raise Failure(f"{source} has {len(found)} logs: name one, or give a folder with -o")
    if is_table:
        status = _table(found[0], output, force, inputs, record, options)
    elif record or options:
        raise Failure("those options are for a table: give an -o that ends in .csv or .parquet")
    elif is_one_file:
        status = _plain(found[0], output, force, inputs)
    else:
        top = source if is_folder else os.path.dirname(found[0])
        status = max(_plain(*pair, force, inputs) for pair in _targets(found, top, output))
    context.exit(UNUSABLE if failures else status)


def _targets(found: list[str], top: str, folder: str) -> list[tuple[str, str]]:
    """Pair each log with its file. If two would share one, as a.gz and a.salz do, it is a-2."""
    pairs, taken = [], set()
    for log in found:
        *parents, name = os.path.relpath(log, top or os.curdir).split(os.sep)
        names = [*parents, files.without_suffix(name) or name]
        stem, suffix = os.path.splitext(os.path.join(folder, *map(local_name, names)))
        choices = (f"{stem}-{count}{suffix}" for count in itertools.count(2))
        target = stem + suffix
        while target.casefold() in taken:
            target = next(choices)
        taken.add(target.casefold())
        pairs.append((log, target))
    return pairs


def _plain(log: str, target: str, force: bool, inputs: tuple[str, ...]) -> int:
    """Return the exit status. A failure is named, so that the other logs still get their turn."""
    try:
        found = tabular.with_progress(log, logs.read(log))
        os.makedirs(os.path.dirname(target) or os.curdir, exist_ok=True)
        sound = decoded.write(found, target, force, inputs)
    except BrokenPipeError:
        raise
    except (Failure, OSError) as error:
        tell(f"salz: {explain(error)}")
        return UNUSABLE
    if sound and target != "-":
        tell(f"Wrote {target}.")
    return 0 if sound else DAMAGED


def _table(
    log: str,
    target: str,
    force: bool,
    inputs: tuple[str, ...],
    record: str | None,
    options: dict[str, Any],
) -> int:
    if files.kind_of(target) == "parquet":
        require("pandas", "pyarrow")
    with files.write(target, force, inputs) as out, tabular.gathering(log) as contents:
        doubts = _TABLES[files.kind_of(target)](contents, record, options, out)
    status = tabular.tell_of(log, contents, doubts)
    tell(f"Wrote {target}.")
    return status
