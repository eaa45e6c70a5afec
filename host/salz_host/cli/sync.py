"""salz sync."""

import os

import click

from ..device import sync as syncing
from ..device.archive import Archive, ArchiveError
from ..device.link import RemoteError
from ..device.pull import Flash, RemoteLog
from . import options as shared
from .terminal import DAMAGED, UNUSABLE, printable, progress, tell


@click.command()
@click.argument("remotes", metavar="[REMOTE]...", nargs=-1)
@click.option("-o", "--output", "folder", metavar="FOLDER", required=True, help="The archive.")
@shared.port("auto")
@click.option("--delete", is_flag=True, help="Then delete each sound log from the board.")
@click.option("--new-board", is_flag=True, help="This board has taken the place of the last.")
@shared.no_restart
@click.pass_context
def sync(
    context: click.Context,
    remotes: tuple[str, ...],
    folder: str,
    port: str,
    delete: bool,
    new_board: bool,
    no_restart: bool,
) -> None:
    """Add what is new in each log REMOTE, or in every log, to the archive in FOLDER.

    `salz cat FOLDER/NAME` then gives every record that was ever collected, once and in order.
    A gzip or zlib file that may be another program's is deleted only if you name it.
    """
    os.makedirs(folder, exist_ok=True)
    status = 0
    lines = []
    try:
        with shared.connect(port, not no_restart) as link:
            flash = Flash(link)
            found = [flash.find(remote) for remote in remotes] if remotes else flash.logs(None)
            for log in {log.path: log for log in found}.values():
                try:
                    line, outcome = _sync(flash, log, folder, delete, new_board, bool(remotes))
                except (ArchiveError, RemoteError) as error:
                    tell(printable(f"salz: {log.name}: {error}"))
                    line, outcome = "not synced", UNUSABLE
                lines.append(f"{log.name}: {line}")
                status = max(status, outcome)
            lines = lines or ["The board has no logs."]
    finally:
        for line in lines:
            click.echo(printable(line))
    context.exit(status)


def _sync(
    flash: Flash, log: RemoteLog, folder: str, delete: bool, new_board: bool, named: bool
) -> tuple[str, int]:
    """Return the log's line and its exit status."""
    archive = Archive(folder, log.name)
    known = sum(part.size for number, part in archive.state.known.items() if number in log.sizes)
    with progress(printable(log.name), log.size - known if known < log.size else None) as bar:
        report = syncing.sync(flash, log, archive, bar.update, new_board)
    for text in report.gaps:
        tell(printable(f"salz: gap: {text}"))
    words = [
        f"{report.size:,} new bytes of records in {archive.path}" if report.size else "nothing new"
    ]
    words += report.notes + log.strangers()
    if report.gaps:
        words.append("it has a gap" + ", so it stays on the board" * delete)
    elif delete and not (named or flash.is_certain(log)):
        words.append("it may be another program's, so it stays on the board unless you name it")
    elif delete:
        archive.check()
        flash.delete(log)
        syncing.forget(archive)
        words.append("deleted from the board")
    return "; ".join(words), DAMAGED if report.gaps else 0
