"""The `salz` command. See docs/host.md."""

import inspect
import os
import sys
from typing import Any

import click

import salz

from ..device.link import BoardError
from ..errors import Error
from ..tables.extra import MissingExtraError
from .build import build
from .cat import cat
from .compress import compress
from .decompress import decompress
from .deploy import deploy
from .export import export
from .info import info
from .ls import ls
from .plot import plot
from .pull import pull
from .sync import sync
from .terminal import DAMAGED, UNUSABLE, Failure, explain
from .tune import tune
from .unpack import unpack
from .verify import verify


class _Commands(click.Group):
    """Turns the failures that a user can cause or mend into one line and an exit status."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)  # in the order of use, and not the alphabet's

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            # The reader has what it wanted. Python must not flush to the pipe again on exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            ctx.exit(141)
        except KeyboardInterrupt:
            raise Failure("interrupted", 130) from None
        except Error as error:
            raise Failure(str(error), DAMAGED) from None
        except (BoardError, MissingExtraError) as error:
            raise Failure(str(error), UNUSABLE) from None
        except OSError as error:
            raise Failure(explain(error), UNUSABLE) from None


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(salz.__version__, prog_name="salz")
def main() -> None:
    """Compress sensor logs on a MicroPython board, and read them here.

    \b
    To start, with a board plugged in:
      salz deploy --example                 install salz and a logger
      salz sync -o archive                  later, fetch what it has logged
      salz plot archive/temperature.salz    and look at it

    `salz COMMAND --help` has a command's options.

    Exit status: 0 success, 1 damaged data or a failed check, 2 bad usage or no board.
    """


_IN_ORDER_OF_USE = [deploy, verify, ls, sync, export, plot, cat, pull, tune, unpack]
_IN_ORDER_OF_USE += [compress, decompress, info, build]
for _command in _IN_ORDER_OF_USE:
    _command.short_help = inspect.cleandoc(_command.help or "").partition("\n\n")[0]
    main.add_command(_command)
