"""salz verify."""

import os
from typing import Any

import click

from ..decoder.source import chunks
from ..device.link import BoardError, Link
from ..device.remote import NotInstalled
from ..device.verify import Verdict, built_in, check
from . import files
from . import options as shared
from .terminal import DAMAGED


@click.command()
@click.argument(
    "names",
    metavar="[FILE]...",
    nargs=-1,
    type=click.Path(exists=True, dir_okay=False, allow_dash=True),
)
@shared.port("auto")
@shared.encoder
@click.pass_context
def verify(
    context: click.Context, names: tuple[str, ...], port: str, options: dict[str, Any]
) -> None:
    """Have the board compress each FILE, or built-in cases, and check every byte of its answer.

    The answer must decode to the input, and equal the host's own run of the encoder.
    """
    passed = []
    with shared.connect(port) as link:
        click.echo(link.identify())
        for name in names:
            with files.read(name) as file:
                passed.append(_report(os.path.basename(name), check(link, chunks(file), options)))
        for name, pieces, chosen in () if names else built_in(options):
            try:
                passed.append(_report(name, _check_with_room(link, pieces, chosen)))
            except NotInstalled:
                if options:
                    raise
                click.echo(f"{'-':4} {name:24} needs a feature that --only left out")
    click.echo(f"{sum(passed)} of {len(passed)} passed")
    context.exit(0 if all(passed) else DAMAGED)


def _check_with_room(link: Link, pieces: list[bytes], options: dict[str, Any]) -> Verdict:
    try:
        return check(link, pieces, options)
    except BoardError as error:
        if "MemoryError" not in str(error):
            raise
    link.reset()  # a small board cannot hold the code of every pair at once
    return check(link, pieces, options)


def _report(name: str, verdict: Verdict) -> bool:
    usage = verdict.usage
    line = (
        f"{'FAIL' if verdict.fault else 'ok':4} {name:24} "
        f"{usage.size:>8,} -> {verdict.compressed:>7,} B "
        f"{usage.bytes_per_second:>11,.0f} B/s  heap {usage.heap:,} B"
    )
    click.echo(f"{line}  {verdict.fault}" if verdict.fault else line)
    return not verdict.fault
