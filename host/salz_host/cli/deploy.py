"""salz deploy."""

from typing import IO

import click

import salz

from ..device.deploy import install, put_program
from ..device.firmware import modules
from ..device.profiles import profile_of
from ..device.serial_link import SerialLink
from . import options as shared
from .terminal import Failure, progress, tell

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
    """Install the firmware on the board, as /lib/salz. Logs on the board are not touched."""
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
        package = modules(board, mpy)
        with progress("deploy", sum(map(len, package.values()))) as bar:
            folder = install(link, package, bar.update)
        click.echo(f"Installed salz {salz.__version__} in {folder} on {board}.")
        if program:
            put_program(link, program, force)
            link.start_main()
        status = _STATUS[profile.status].format(profile.name) if profile else "is new to this board"
        click.echo(f"salz {status}: check yours with `salz verify`.")
