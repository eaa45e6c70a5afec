"""salz deploy."""

import time
from typing import IO

import click

import salz

from ..device.deploy import Installation, changed_files, check_import, put_whole
from ..device.firmware import modules, syntax_error
from ..device.profiles import profile_of
from ..device.serial_link import SerialLink
from . import options as shared
from .terminal import DAMAGED, Failure, progress, tell

_STATUS = {
    "run": "has run on a physical {}",
    "emulated": "has run on an emulated {} only",
    "compiled": "has only been compiled for the {}",
}


@click.command()
@shared.port("auto")
@click.option("--mpy", is_flag=True, help="Compile here: imports are faster and need less RAM.")
@click.option("--main", type=click.File("rb"), help="Install this as main.py, and start it.")
@click.option("--example", is_flag=True, help="The same, with a logger of the chip's temperature.")
@shared.force
def deploy(port: str, mpy: bool, main: IO[bytes] | None, example: bool, force: bool) -> None:
    """Install the firmware on the board, as /lib/salz. Only files that changed are sent."""
    if port == "unix":
        raise Failure("the unix port needs no deploy: --port unix uses this package's firmware")
    if main and example:
        raise Failure("choose one of --main and --example")
    program = {"main.py": main.read()} if main else {}
    with SerialLink(port, tell) as link:
        board = link.identify()
        profile = profile_of(board)
        if example:
            if not profile:
                raise Failure(f"there is no example for {board.machine}: use --main")
            program = profile.example()
        assert board.arch
        if main and (error := syntax_error(program["main.py"], board.arch)):
            raise Failure(
                f"{main.name} would not start, so nothing was installed:\n{error}", DAMAGED
            )
        installation = Installation(link, modules(board, mpy))
        changed = changed_files(link, program, force)
        installation.check_room(sum(map(len, changed.values())))
        with progress("deploy", installation.size) as bar:
            installation.carry_out(bar.update)
        started = time.monotonic()
        check_import(link, installation.folder)
        import_seconds = time.monotonic() - started
        click.echo(
            f"Installed salz {salz.__version__} in {installation.folder} on {board}. "
            f"Files sent: {len(installation.changed)}."
        )
        for name, content in changed.items():
            put_whole(link, name, content)
        if program:
            link.start_main(2 + 5 * import_seconds)  # time enough to import all of salz
        status = _STATUS[profile.status].format(profile.name) if profile else "is new to this board"
        click.echo(f"salz {status}: check yours with `salz verify`.")
    if link.traceback:
        raise Failure(f"main.py is installed, but stopped at its start:\n{link.traceback}", DAMAGED)
