"""salz decompress."""

from collections.abc import Iterator
from typing import Any

import click

from salz.settings import Settings

from .. import logs
from ..decoder.scan import Shown, scan
from ..errors import Error
from ..events import Gap
from ..raw import read_raw
from . import decoded, files
from . import options as shared
from .terminal import DAMAGED, UNUSABLE, Failure, tell


@click.command()
@click.argument("names", metavar="[FILE]...", nargs=-1)
@shared.output
@shared.to_stdout
@shared.force
@shared.encoder
@click.pass_context
def decompress(
    context: click.Context,
    names: tuple[str, ...],
    output: str | None,
    stdout: bool,
    force: bool,
    options: dict[str, Any],
) -> None:
    """Decode each FILE.salz to FILE, or all of them in order to OUT. They are kept.

    Reads gzip and zlib too. After damage it writes every byte that it can verify, names each
    gap, and exits 1. Only a --raw stream needs the options that it was made with.
    """
    names = names or ("-",)
    output = output or ("-" if stdout else None)
    status = 0
    files.tell_of_other_parts(names)
    for group in [names] if output else [(name,) for name in names]:
        try:
            target = output or ("-" if group[0] == "-" else files.without_suffix(group[0]))
            if not target:
                raise Failure(
                    f"{group[0]} does not end in .salz, .gz or .zz: name the output with -o"
                )
            if not decoded.write(_scanned(group, Settings(**options)), target, force, group):
                status = max(status, DAMAGED)
        except Failure as failure:
            failure.show()
            status = UNUSABLE
        except (FileNotFoundError, PermissionError, IsADirectoryError) as error:
            tell(f"salz: {error.filename}: {error.strerror}")
            status = UNUSABLE
    context.exit(status)


def _scanned(names: tuple[str, ...], settings: Settings) -> Iterator[logs.Found]:
    shown = Shown()
    for name in names:
        with files.read(name, binary=True) as file:
            if not settings.raw:
                yield from ((name, event) for event in scan(file, None, shown, _moved(name)))
                continue
            size = 0
            try:
                for data in read_raw(file, settings.format, settings.window, settings.lookahead):
                    size += len(data)
                    yield name, data
            except Error as error:
                yield name, Gap(0, 0, size, error)


def _moved(name: str) -> int:
    """Return how much of a journal to leave out, as its log's parts have that."""
    log = logs.log_of(name)
    if name != logs.part_name(log, logs.JOURNAL):
        return 0
    with open(name, "rb") as file:
        return logs.moved_from(file, logs.survey_of(log).sizes, logs.reader_of(log))
