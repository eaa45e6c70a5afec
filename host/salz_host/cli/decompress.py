"""salz decompress."""

import contextlib
from collections.abc import Iterable, Iterator
from typing import IO, Any

import click

from salz.settings import Settings

from ..decoder.scan import scan
from ..errors import Error
from ..events import Gap, Segment
from ..raw import read_raw
from . import files
from . import options as shared
from .terminal import DAMAGED, UNUSABLE, Failure, tell

Input = tuple[str, IO[bytes]]  # a name for messages, and the open file

_NOTES = {
    "unflushed": "it ends in bytes that were never flushed; they have no checksum and are left out",
    "unchecked": "a stream in it was never closed, so that part has no checksum",
}


class _Unreadable(Exception):
    """Nothing could be verified, so no output file should be made."""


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
    for group in [names] if output else [(name,) for name in names]:
        try:
            target = output or ("-" if group[0] == "-" else files.without_suffix(group[0]))
            if not target:
                raise Failure(
                    f"{group[0]} does not end in .salz, .gz or .zz: name the output with -o"
                )
            if not decode_to(_opened(group), target, force, group, Settings(**options)):
                status = max(status, DAMAGED)
        except Failure as failure:
            failure.show()
            status = UNUSABLE
        except (FileNotFoundError, PermissionError, IsADirectoryError) as error:
            tell(f"salz: {error.filename}: {error.strerror}")
            status = UNUSABLE
    context.exit(status)


def _opened(names: tuple[str, ...]) -> Iterator[Input]:
    for name in names:
        with files.read(name, binary=True) as file:
            yield name, file


def decode_to(
    inputs: Iterable[Input],
    target: str,
    force: bool,
    paths: tuple[str, ...] = (),
    settings: Settings | None = None,
) -> bool:
    """Write the inputs' data, but never over their `paths`. Tell whether they were all sound."""
    faults: list[Error] = []
    size = 0
    with contextlib.suppress(_Unreadable), files.write(target, force, paths) as out:
        for name, file in inputs:
            for data in decode(name, file, faults, settings):
                size += out.write(data)
                if target == "-":
                    out.flush()
        if faults and not size:
            raise _Unreadable
    return not faults


def decode(
    name: str, file: IO[bytes], faults: list[Error], settings: Settings | None = None
) -> Iterator[bytes]:
    """Yield a file's verified data. Tell the user of all else, and add damage to `faults`."""
    if settings and settings.raw:
        try:
            yield from read_raw(file, settings.format, settings.window, settings.lookahead)
        except Error as error:
            faults.append(error)
            tell(f"salz: {name}: {error}")
        return
    told = set()
    for event in scan(file):
        if isinstance(event, Gap):
            faults.append(event.error)
            tell(f"salz: {name}: {event}")
        elif not isinstance(event, Segment):
            yield event
        elif event.health in _NOTES and event.health not in told:
            told.add(event.health)
            tell(f"salz: {name}: note: {_NOTES[event.health]}")
