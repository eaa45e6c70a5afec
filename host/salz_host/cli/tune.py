"""salz tune."""

from typing import IO

import click

import salz

from ..device.link import BoardError, Link
from ..device.remote import RemoteCompressor
from ..device.tune import Options, best, candidates, sample, spelled
from . import options as shared
from .terminal import Failure, progress

_TIMED = 4096


@click.command()
@click.argument("file", type=click.File("rb"))
@click.option("--ram", default=9216, show_default=True, help="Bytes for window, index and model.")
@shared.port(None)
def tune(file: IO[bytes], ram: int, port: str | None) -> None:
    """Try the settings that fit on a sample of FILE, and print the line for main.py.

    With --port, the board also times each on the first 4 KiB.
    """
    pieces = sample(file)
    total = sum(map(len, pieces))
    choices = list(candidates(ram))
    if not total:
        raise Failure("the file is empty: give some of the data that you will log")
    if not choices:
        raise Failure(
            f"no setting fits: --ram must be at least {salz.memory(window=64, format='lzss')}"
        )
    speeds = _speeds(port, pieces[0][:_TIMED], choices) if port else [""] * len(choices)
    sizes = []
    with progress("tune", total * len(choices)) as bar:
        for options in choices:
            sizes.append((options, sum(len(salz.compress(piece, **options)) for piece in pieces)))
            bar.update(total)
    click.echo(f"On a sample of {total:,} bytes:")
    click.echo(f"     size  ratio     RAM {'    bytes/s ' if port else ''} settings")
    for (options, size), speed in sorted(
        zip(sizes, speeds, strict=True), key=lambda row: row[0][1]
    ):
        figures = f"{size:>9,} {total / size:>5.1f}x {salz.memory(**options):>7,} {speed}"
        click.echo(f"{figures} {spelled(options) or '(the defaults)'}")
    chosen = best(sizes)
    ratio = total / next(size for options, size in sizes if options is chosen)
    click.echo(f"\nThe same flash will last {ratio:.1f} times as long, less a few bytes a flush.")
    if ratio <= 1:
        click.echo("This data does not shrink: it is too short, or already compressed.")
    click.echo("The line for main.py:\n")
    click.echo(f'log = salz.open("log.salz"{", " if chosen else ""}{spelled(chosen)})')


def _speeds(port: str, data: bytes, choices: list[Options]) -> list[str]:
    with shared.connect(port) as link, progress("time", len(data) * len(choices)) as bar:
        link.identify()
        speeds = []
        for options in choices:
            speeds.append(f"{_speed(link, data, options):>11} ")
            bar.update(len(data))
    return speeds


def _speed(link: Link, data: bytes, options: Options) -> str:
    try:
        compressor = RemoteCompressor(link, len, options)
    except BoardError as error:
        if "MemoryError" not in str(error):
            raise
        return "no room"
    compressor.write(data)
    compressor.close()
    return f"{compressor.usage.bytes_per_second:,.0f}"
