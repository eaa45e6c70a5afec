"""salz pull."""

import contextlib
import itertools
import os
import shutil
import tempfile
from collections.abc import Iterator

import click

from .. import logs
from ..device import remote_logs
from ..device.files import BoardFiles, UnreadableError
from ..device.remote_logs import RemoteLog
from ..events import Gap
from ..names import local_name
from ..survey import STUB
from . import decoded, files
from . import options as shared
from .terminal import DAMAGED, Failure, progress, tell
from .visiting import Finder, alone_in

_ADVICE = "choose another with -o, or let `salz sync -o FOLDER` add what is new at each visit"


@click.command()
@click.argument("remote")
@shared.port("auto")
@shared.output
@shared.force
@click.option("--compressed", is_flag=True, help="Keep the parts as they are, in the folder OUT.")
@click.option("--delete", is_flag=True, help="Then delete the log from the board, if it is sound.")
@shared.no_restart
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
    name = local_name(logs.log_of(remote.removeprefix(":")))
    target = _target(name, output, compressed)
    is_file = compressed or target != "-" and not files.is_special(target)
    if delete and not is_file:
        raise Failure("--delete needs a file to keep the data in: name one with -o")
    kept = os.path.join(target, name) if compressed else target
    with contextlib.ExitStack() as stack:
        if compressed:
            os.makedirs(target, exist_ok=True)
        if is_file:
            stack.enter_context(alone_in(os.path.dirname(kept) or os.curdir))
            _check_free(kept, compressed, force)
        finder = Finder(stack.enter_context(shared.connect(port, not no_restart, for_logs=True)))
        found = finder.named((remote,))
        if not found:
            context.exit(finder.status)
        (log,) = found
        for note in log.strangers():
            tell(f"salz: note: {note}")
        copy = os.path.join(stack.enter_context(tempfile.TemporaryDirectory()), name)
        _fetch(finder.board, log, copy)
        if compressed:
            sound = _keep_compressed(log, copy, kept)
        else:
            sound = decoded.write(_read(copy), kept, force)
        if sound and target != "-":
            tell(f"Pulled {log.size:,} compressed bytes into {target!r}.")
        if delete and sound:
            remote_logs.delete(finder.board, log)
            tell(f"Deleted {log.name!r} from the board.")
        elif delete:
            tell("The log has a gap, so it stays on the board. --compressed copies it as it is.")
    context.exit(0 if sound else DAMAGED)


def _check_free(kept: str, compressed: bool, force: bool) -> None:
    if logs.is_archive(logs.log_of(kept)):
        raise Failure(f"{kept} is an archive that `salz sync` keeps: choose another folder with -o")
    if not force and (logs.files_of(kept) if compressed else os.path.isfile(kept)):
        raise Failure(f"{kept} exists: {_ADVICE}")


def _target(name: str, output: str | None, compressed: bool) -> str:
    if compressed:
        if output == "-":
            raise Failure("--compressed writes files: name a folder with -o")
        return output or os.curdir
    if output and not os.path.isdir(output):
        return output
    return os.path.join(output or os.curdir, local_name(files.without_suffix(name) or name))


def _fetch(board: BoardFiles, log: RemoteLog, copy: str) -> None:
    """A part that the board cannot read is left empty, which makes it a gap."""
    with progress("pull", log.size) as bar:
        for number, size in log.sizes.items():
            with open(logs.part_name(copy, number), "w+b") as file:
                try:
                    board.fetch(log.file(number), 0, size, file, bar.update)
                except UnreadableError as error:
                    if not log.without(error.path):
                        raise
                    tell(f"salz: {error}")
                    file.truncate(0)


def _read(copy: str) -> Iterator[logs.Found]:
    return ((os.path.basename(path), event) for path, event in logs.read(copy))


def _keep_compressed(log: RemoteLog, copy: str, kept: str) -> bool:
    """Tell whether the log is sound."""
    _keep(copy, kept)
    if log.survey.has_stub and not os.path.exists(kept):
        with files.write(kept, False) as stub:
            stub.write(STUB)
    gaps: list[Gap] = []
    for _ in decoded.verified(_read(copy), gaps):
        pass
    return not gaps


def _keep(copy: str, kept: str) -> None:
    """Put the copy's files in place. Those of another log of that name move to a folder."""
    old, new = logs.files_of(kept), logs.files_of(copy)
    if old and not _has_grown(old, new):
        folder, name = os.path.split(kept)
        names = (os.path.join(folder, f"earlier-{count}") for count in itertools.count(1))
        aside = next(each for each in names if not logs.files_of(os.path.join(each, name)))
        os.makedirs(aside, exist_ok=True)
        for path in old.values():
            shutil.move(path, aside)
        tell(f"The {name} that was here is another log, and is now in {aside}.")
    for number, path in new.items():
        with open(path, "rb") as source, files.write(logs.part_name(kept, number), True) as target:
            shutil.copyfileobj(source, target)
    if logs.JOURNAL not in new and logs.JOURNAL in logs.files_of(kept):
        os.remove(old[logs.JOURNAL])  # its records are in the parts by now


def _has_grown(old: dict[int, str], new: dict[int, str]) -> bool:
    """Tell whether the `new` files are a later state of the `old`, with nothing missed between."""
    last = max(old)
    if last not in new:
        return False
    evidence = False
    for number in old.keys() & new.keys() - {logs.JOURNAL} or {last}:
        with open(old[number], "rb") as before, open(new[number], "rb") as after:
            while data := before.read(1 << 16):
                if after.read(len(data)) != data:
                    return False
                evidence = True
    return evidence
