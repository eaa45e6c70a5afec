"""salz compress."""

import contextlib
import sys
from typing import Any

import click

import salz

from ..decoder.source import chunks
from ..device.remote import RemoteCompressor
from . import files
from . import options as shared
from .terminal import Failure, tell


@click.command()
@click.argument("file", default="-")
@shared.output
@shared.to_stdout
@shared.force
@shared.port(None)
@shared.encoder
def compress(
    file: str,
    output: str | None,
    stdout: bool,
    force: bool,
    port: str | None,
    options: dict[str, Any],
) -> None:
    """Compress FILE to FILE.salz, or standard input to standard output. FILE is kept.

    The encoder runs here under CPython, or on the board at --port.
    """
    if not output:
        suffix = files.SUFFIXES.get(options.get("format", ""), ".salz")
        output = "-" if stdout or file == "-" else file + suffix
    for format, suffix in files.SUFFIXES.items():
        if output.lower().endswith(suffix) and options.get("format") != format:
            tell(f"salz: note: despite its name, {output} is {format} only with --format {format}")
    if output == "-" and sys.stdout.isatty() and not force:
        raise Failure("will not write compressed data to a terminal: use -o, or --force")
    with contextlib.ExitStack() as stack:
        source = stack.enter_context(files.read(file))
        target = stack.enter_context(files.write(output, force, (file,)))
        compressor: RemoteCompressor | salz.Compressor
        if port:
            link = stack.enter_context(shared.connect(port))
            link.identify()
            compressor = RemoteCompressor(link, target.write, options)
        else:
            compressor = salz.Compressor(target, **options)
        for data in chunks(source):
            compressor.write(data)
        compressor.close()
