"""salz tune."""

import os
import sys
from typing import IO

import click

import salz
from salz.settings import Settings

from ..device import primers
from ..device.link import BoardError, Link
from ..device.remote import RemoteCompressor
from ..device.tune import WAYS, Options, best, candidates, logged, sample, spelled
from . import files
from . import options as shared
from .terminal import Failure, progress

_TIMED = 4096


@click.command()
@click.argument("file", type=click.File("rb"))
@click.option("--ram", default=9216, show_default=True, help="Bytes for window, index and model.")
@click.option(
    "--writing",
    type=click.Choice(list(WAYS)),
    help="How the log is written: "
    + "; ".join(f"{way}: {text}" for way, text in WAYS.items())
    + ".",
)
@click.option(
    "--packet",
    type=click.IntRange(3, 65535),
    metavar="BYTES",
    help="Instead, write a primer for packets of this size, to FILE.primer or OUT.",
)
@click.option("--record", metavar="LAYOUT", help="FILE has packed records, such as '<Ihhh'.")
@shared.output
@shared.force
@shared.port(None)
def tune(
    file: IO[bytes],
    ram: int,
    writing: str | None,
    packet: int | None,
    record: str | None,
    output: str | None,
    force: bool,
    port: str | None,
) -> None:
    """Try the settings that fit on a sample of FILE, and print the line for main.py.

    At a terminal it asks how the log is written. With --port, the board also times each setting.
    """
    if packet and record:
        raise Failure("--packet is for lines of text, so it does not go with --record")
    try:
        unit = 0 if record is None else Settings(format="samples", record=record).unit
    except ValueError as error:
        raise Failure(str(error)) from None
    pieces = sample(file, unit or 1)
    if packet:
        name = getattr(file, "name", "<stdin>")
        target = output or ("salz" if name == "<stdin>" else name) + ".primer"
        return _prime(b"".join(pieces[:1]), packet, target, force, name)
    if output:
        raise Failure("--output is for the primer that --packet writes")
    total = sum(map(len, pieces))
    choices = list(candidates(ram, record))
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
    if unit and (rest := total % unit):
        click.echo(f"The file ends {rest} bytes into a record of {unit}: is the layout right?")
    chosen = best(sizes, total)
    if unit and "record" not in chosen:
        chosen = chosen | {"lines": False}
    _advise(pieces, chosen, writing or _ask(), unit)


def _prime(data: bytes, size: int, target: str, force: bool, source: str) -> None:
    primer, lines = primers.split(data)
    if not primer or not lines:
        raise Failure("give a sample of two lines or more, and better a few hundred")
    if target == "-":
        raise Failure("a primer goes to a file: name one with -o")
    trial = primers.pack(primer, lines, size)
    if not trial.records:
        raise Failure(f"none of these lines fits a packet of {size} bytes")
    with files.write(target, force, (source,)) as out:
        out.write(primer)
    sent = sum(map(len, trial.packets))
    click.echo(f"Wrote {target} ({len(primer):,} bytes). Keep it: each packet needs it to decode.")
    click.echo(
        f"On {len(lines):,} lines that it has not seen: {trial.records / len(trial.packets):.1f} "
        f"records a packet of {size} bytes, at {8 * sent / trial.size:.2f} bits a byte."
    )
    if trial.too_long:
        click.echo(f"{len(trial.too_long):,} of them fit no packet, and `add` raises for those.")
    click.echo("\nCopy it to the board. The line for main.py:\n")
    name = os.path.basename(target)
    click.echo(f'packer = salz.Packer(open("{name}", "rb").read(), size={size})')


def _ask() -> str | None:
    if not (sys.stdin.isatty() and sys.stdout.isatty()):
        return None
    click.echo("\n" + "\n".join(f"{way:>6}: {text}" for way, text in WAYS.items()))
    return str(click.prompt("How is the log written", "open", type=click.Choice(list(WAYS))))


def _advise(pieces: list[bytes], options: Options, writing: str | None, unit: int) -> None:
    """Measure real logs, for one way of writing or else for all."""
    total = sum(map(len, pieces))

    def ratio(way: str, journal: bool) -> float:
        chosen = options | {"journal": journal}
        return total / sum(logged(piece, way, chosen, unit) for piece in pieces)

    click.echo()
    lines = {}
    batched = 0.0
    for way in [writing] if writing else WAYS:
        found = ratio(way, False)
        verdict = f"the log will be {found:.1f} times smaller than a plain file"
        chosen = options
        if way != "open":
            batched = batched or ratio(way, True)
            if batched > 1.1 * found:
                verdict = f"with journal=True the log will be {batched:.1f} times smaller"
                verdict += f"; without, {found:.1f}"
                chosen, found = options | {"journal": True}, batched
        click.echo(f"If {WAYS[way]} (--writing {way}):\n    {verdict}.")
        if found <= 1:
            click.echo("    This data does not shrink: it is too short, or already compressed.")
        lines[way] = spelled(chosen | {"min_free": 65536})
    click.echo(
        "\nsalz's own code takes flash too, so a small log may save less than that costs. "
        "`salz deploy` says\nhow much, and its --only installs just the features that you use."
    )
    click.echo(f"\nThe line for main.py{'' if writing else ', if the log is kept open'}:\n")
    click.echo(f'log = salz.open("log.salz", {lines[writing or "open"]})')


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
