"""salz unpack."""

import base64
import contextlib
import re
import sys
from collections.abc import Iterator
from typing import IO

import click

from .. import packets
from ..errors import Error
from . import files
from .terminal import DAMAGED, Failure, tell


@click.command()
@click.argument("texts", metavar="[PACKET]...", nargs=-1)
@click.option("--primer", required=True, type=click.File("rb"), help="The Packer's primer.")
@click.pass_context
def unpack(context: click.Context, texts: tuple[str, ...], primer: IO[bytes]) -> None:
    """Write the records of each PACKET, given as hex or base64, to standard output.

    With no PACKET it reads one a line. It names each that it refuses, goes on, and then exits 1.
    """
    sample = primer.read()
    try:
        packets.unpack(b"", sample)
    except ValueError as error:
        raise Failure(str(error)) from None
    lines = (line.decode("utf-8-sig", "replace") for line in sys.stdin.buffer)
    status = 0
    with files.write("-", False) as out:
        for number, text in enumerate(texts or lines, 1):
            try:
                out.write(_records(text, sample))
                out.flush()
            except Error as error:
                tell(f"salz: packet {number}: {error}")
                status = DAMAGED
    context.exit(status)


def _records(text: str, primer: bytes) -> bytes:
    """Some text is both hex and base64, and then the packet's check value tells which it is."""
    error = Error("it is neither hex nor base64")
    for packet in _readings(text.strip().strip("\"',")):
        try:
            return packets.unpack(packet, primer)
        except Error as refusal:
            error = refusal
    raise error


def _readings(text: str) -> Iterator[bytes]:
    with contextlib.suppress(ValueError):
        yield bytes.fromhex(re.sub(r"(?i)0x|[\s:,-]", "", text))
    with contextlib.suppress(ValueError):
        bare = text.rstrip("=")
        yield base64.b64decode(bare + "=" * (-len(bare) % 4), b"-_", validate=True)
