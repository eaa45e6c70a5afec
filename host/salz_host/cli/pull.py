"""salz pull."""

import os
import shutil
import tempfile
from collections.abc import Iterator

import click

from ..device.link import Link
from ..device.pull import Part, fetch, find_parts, local_name
from ..device.serial_link import SerialLink
from ..errors import Error
from . import files
from . import options as shared
from .decompress import Input, decode, decode_to
from .terminal import DAMAGED, Failure, progress, tell


@click.command()
@click.argument("remote")
@shared.port("auto")
@shared.output
@shared.force
@click.option("--compressed", is_flag=True, help="Keep the parts as they are, in the folder OUT.")
@click.option("--delete", is_flag=True, help="Then delete the log from the board, if it is sound.")
@click.option("--no-restart", is_flag=True, help="Leave the board's program stopped.")
@click.pass_context
def pull(
    context: click.Context,
    remote: str,
    port: str,
    output: str | None,
    force: bool,
    compressed: bool,
    delete: bool,
    no_restart: bool,
) -> None:
    """Fetch the log REMOTE with all its parts, and write its data to OUT.

    It stops the board's program, stores what that had not flushed, and then starts main.py.
    """
    remote = remote.removeprefix(":")
    target = _target(local_name(remote), output, compressed)
    if delete and (target == "-" or not compressed and files.is_special(target)):
        raise Failure("--delete needs a file to keep the data in: name one with -o")
    if not compressed:
        files.check_free(target, force)
    with shared.connect(port) as link:
        if isinstance(link, SerialLink):
            link.restart = not no_restart
        parts = find_parts(link, remote)
        if compressed:
            sound = _keep(link, parts, target, force)
        else:
            sound = decode_to(_fetched(link, parts), target, force)
        if sound and target != "-":
            tell(f"Pulled {sum(part.size for part in parts):,} compressed bytes into {target!r}.")
        if delete and sound:
            for part in parts:
                link.call("delete", part.path)
            tell(f"Deleted {remote!r} from the board.")
        elif delete:
            tell("The log is damaged, so it stays on the board. --compressed copies it as it is.")
    context.exit(0 if sound else DAMAGED)


def _target(name: str, output: str | None, compressed: bool) -> str:
    if compressed:
        if output == "-":
            raise Failure("--compressed writes files: name a folder with -o")
        return output or os.curdir
    if output and not os.path.isdir(output):
        return output
    return os.path.join(output or os.curdir, local_name(files.without_suffix(name) or name))


def _fetched(link: Link, parts: list[Part]) -> Iterator[Input]:
    with progress("pull", sum(part.size for part in parts)) as bar:
        for part in parts:
            with tempfile.TemporaryFile() as copy:
                fetch(link, part, copy, bar.update)
                copy.seek(0)
                yield part.name, copy


def _keep(link: Link, parts: list[Part], folder: str, force: bool) -> bool:
    """Tell whether all the parts decode."""
    os.makedirs(folder, exist_ok=True)
    for part in parts:
        files.check_free(os.path.join(folder, part.name), force)
    faults: list[Error] = []
    for name, copy in _fetched(link, parts):
        with files.write(os.path.join(folder, name), force) as target:
            shutil.copyfileobj(copy, target)
        copy.seek(0)
        for _ in decode(name, copy, faults):
            pass
    return not faults
