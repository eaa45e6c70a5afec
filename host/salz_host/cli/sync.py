"""salz sync."""

import os

import click

from .. import archive as archives
from ..archive import Archive, ArchiveError, Report
from ..changes import ADVICE
from ..device import remote_logs
from ..device.files import BoardFiles, FileError
from ..device.link import RemoteError
from ..device.remote_logs import RemoteLog
from ..errors import ChecksumError
from ..logs import SUFFIXES
from . import options as shared
from .terminal import DAMAGED, UNUSABLE, explain, printable, progress, tell
from .visiting import Finder, alone_in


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
    lines = []
    try:
        with alone_in(folder), shared.connect(port, not no_restart, for_logs=True) as link:
            finder = Finder(link)
            found = finder.named(remotes) if remotes else finder.below(None)
            status = finder.status
            for log in found:
                try:
                    line, outcome = _sync(
                        finder.board, log, folder, delete, new_board, bool(remotes)
                    )
                except (ArchiveError, ChecksumError, FileError, OSError, RemoteError) as error:
                    tell(f"salz: {log.name}: {explain(error)}")
                    line = "not synced"
                    outcome = DAMAGED if isinstance(error, ChecksumError) else UNUSABLE
                lines.append(f"{log.name}: {line}")
                status = max(status, outcome)
            if not found and not status:
                lines.append("The board has no logs.")
    finally:
        for line in lines:
            click.echo(printable(line))
    context.exit(status)


def _sync(
    board: BoardFiles, log: RemoteLog, folder: str, delete: bool, new_board: bool, named: bool
) -> tuple[str, int]:
    """Return the log's line and its exit status."""
    archive = Archive(folder, log.name)
    known = sum(part.size for number, part in archive.state.known.items() if number in log.sizes)
    with progress(log.name, log.size - known if known < log.size else None) as bar:
        report = archives.sync(board, log, archive, bar.update, new_board)
    for text in report.gaps:
        tell(f"salz: gap: {text}")
    words = _news(report, archive.path) + log.strangers()
    if report.gaps:
        words.append("it has a gap, so it stays on the board" if delete else "it has a gap")
    elif delete and not (named or remote_logs.is_certain(board, log)):
        words.append("it may be another program's, so it stays on the board unless you name it")
    elif delete:
        archive.check()
        remote_logs.delete(board, log)
        archives.forget(archive)
        words.append("deleted from the board")
    return "; ".join(words), DAMAGED if report.gaps else 0


def _news(report: Report, path: str) -> list[str]:
    if not report.size:
        return ["nothing new", *report.notes, *report.changes]
    words = [f"{report.size:,} new bytes of records in {path}"]
    if not path.lower().endswith(SUFFIXES):
        words.append("it is compressed despite its name, and `salz export` gives the plain file")
    words += report.notes + report.changes
    return words + [ADVICE] if report.changes else words
