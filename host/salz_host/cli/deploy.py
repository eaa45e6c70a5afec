"""salz deploy."""

import click

import salz

from ..deploy import install
from ..firmware import modules
from ..profiles import profile_of
from ..serial_link import SerialLink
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
def deploy(port: str, mpy: bool) -> None:
    """Install the firmware on the board, as /lib/salz. Logs on the board are not touched."""
    if port == "unix":
        raise Failure("the unix port needs no deploy: --port unix uses this package's firmware")
    with SerialLink(port, tell) as link:
        board = link.identify()
        package = modules(board, mpy)
        with progress("deploy", sum(map(len, package.values()))) as bar:
            folder = install(link, package, bar.update)
        click.echo(f"Installed salz {salz.__version__} in {folder} on {board}.")
        profile = profile_of(board)
        status = _STATUS[profile.status].format(profile.name) if profile else "is new to this board"
        click.echo(f"salz {status}: check yours with `salz verify`.")
