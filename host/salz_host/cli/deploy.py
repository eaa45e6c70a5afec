"""salz deploy."""

import contextlib
import time
from typing import IO

import click

import salz

from ..build.compiler import MPY_VERSION, CannotCompile, Compiler
from ..build.firmware import compiled_files, source_files
from ..build.layout import bundles_for, left_out
from ..device.deploy import Installation, changed_files, check_import, falls_short, put_whole
from ..device.flash import in_kib
from ..device.link import Identity
from ..device.profiles import profile_of
from ..device.serial_link import SerialLink
from . import options as shared
from .terminal import DAMAGED, Failure, progress, tell

_STATUS = {
    "run": "has been tested on a real {}",
    "emulated": "has been tested on an emulator of the {}, and not yet on a real one",
    "compiled": "compiles for the {}, and has not been tested on one",
}
_DELETES_FIRST = (
    "The old salz and the new do not both fit, so the old is deleted first. No log is touched. "
    "If this is cut short, run it again."
)


@click.command()
@shared.port("auto")
@shared.package
@click.option("--mpy", is_flag=True, help="Fail, rather than install source, if it cannot compile.")
@click.option("--main", type=click.File("rb"), help="Install this as main.py, and start it.")
@click.option("--example", is_flag=True, help="The same, with a logger of the chip's temperature.")
@shared.force
def deploy(
    port: str,
    source: bool,
    only: list[str],
    mpy: bool,
    main: IO[bytes] | None,
    example: bool,
    force: bool,
) -> None:
    """Install salz on the board, and with --main or --example a logger too.

    It compiles salz for the board, as /lib/salz. Only files that changed are sent.
    """
    if port == "unix":
        raise Failure("the unix port needs no deploy: --port unix uses this package's firmware")
    if main and example:
        raise Failure("choose one of --main and --example")
    if source and mpy:
        raise Failure("choose one of --source and --mpy")
    with SerialLink(port, tell) as link:
        board = link.identify()
        program = changed_files(link, _program(board, main, example), force)
        files = source_files(only) if source else _compiled_or_source(board, only, mpy)
        mends_main = falls_short(link, only)
        installation = Installation(link, files, map(len, program.values()))
        if installation.deletes_first:
            tell(_DELETES_FIRST)
        with progress("deploy", installation.size) as bar:
            installation.carry_out(bar.update)
        started = time.monotonic()
        check_import(link, installation.folder)
        import_seconds = time.monotonic() - started
        for name, content in program.items():
            put_whole(link, name, content)
        if main or example or mends_main:
            link.start_main()
        if link.restart or left_out(bundles_for(only)):
            link.watch_main(2 + 5 * import_seconds)  # time enough to import all of salz
        _report(board, installation)
    if link.traceback:
        raise Failure("main.py is installed, but stopped at its start:", DAMAGED, link.traceback)


def _program(board: Identity, main: IO[bytes] | None, example: bool) -> dict[str, bytes]:
    """Return main.py and the files that go with it."""
    if example:
        if not (profile := profile_of(board)):
            raise Failure(f"there is no example for {board.machine}: use --main")
        return profile.example()
    if not main:
        return {}
    text = main.read()
    with contextlib.suppress(CannotCompile):  # then it goes unchecked
        if error := Compiler(board.arch).syntax_error(text):
            raise Failure(f"{main.name} would not start, so nothing was installed:", DAMAGED, error)
    return {"main.py": text}


def _compiled_or_source(board: Identity, features: list[str], insists: bool) -> dict[str, bytes]:
    try:
        if board.mpy != MPY_VERSION:
            raise CannotCompile("this MicroPython loads another version of .mpy")
        return compiled_files(Compiler(board.arch), features)
    except CannotCompile as reason:
        if insists:
            raise Failure(f"{reason}: deploy without --mpy") from None
        tell(f"Installing source, which takes more flash and RAM, because {reason}.")
        return source_files(features)


def _report(board: Identity, installation: Installation) -> None:
    click.echo(
        f"Installed salz {salz.__version__} in {installation.folder} on {board}. "
        f"Files sent: {len(installation.changed)}."
    )
    profile = profile_of(board)
    status = _STATUS[profile.status].format(profile.name) if profile else "is untested on this chip"
    click.echo(f"salz {status}. `salz verify` tests it on your board.")
    taken, free = map(in_kib, installation.taken_and_free())
    click.echo(f"salz takes {taken} of flash, and {free} is free.")
