"""salz cat."""

import click

from .. import folders, logs
from ..decoder.scan import Shown
from . import decoded
from .terminal import DAMAGED, UNUSABLE, tell


@click.command()
@click.argument("names", metavar="LOG...", nargs=-1, required=True)
@click.pass_context
def cat(context: click.Context, names: tuple[str, ...]) -> None:
    """Write each whole LOG to standard output: its parts in order, and then its journal.

    A header shows once. It names each gap, writes all else, and then exits 1.
    """
    status = 0
    shown = Shown()
    for log in dict.fromkeys(map(logs.log_at, names)):
        try:
            folders.refuse(log)
            found = logs.read(log, shown)
        except OSError as error:
            tell(f"salz: {log}: {error.strerror}")
            status = UNUSABLE
            continue
        for note in logs.strangers(log, logs.survey_of(log)):
            tell(f"salz: note: {note}")
        if not decoded.write(found, "-", False):
            status = max(status, DAMAGED)
    context.exit(status)
