"""salz plot."""

import os
from typing import TYPE_CHECKING, Any

import click

from .. import logs
from ..tables.extra import require
from . import files, tabular
from . import options as shared
from .terminal import Failure, printable, tell

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@click.command()
@click.argument("log")
@click.option(
    "-o", "--output", metavar="PICTURE", help="Write a .png, .svg or .pdf, and open no window."
)
@shared.force
@click.option("--columns", metavar="NAME,...", help="Draw only these.")
@click.option("--time", metavar="NAME", help="The column that has the time, or none.")
@click.option(
    "--epoch",
    type=click.Choice(["1970", "2000"]),
    help="Show the time as dates: the board counts from this year.",
)
@click.option(
    "--unit",
    type=click.Choice(["s", "ms", "us", "ns"]),
    default="s",
    show_default=True,
    help="What the time counts, for --epoch.",
)
@click.option("--date-format", metavar="FORMAT", help="How dates are written, as '%d/%m/%Y %H:%M'.")
@click.option("--by", metavar="NAME", help="Draw apart the rows of each value in this column.")
@tabular.table_options
@click.pass_context
def plot(
    context: click.Context,
    log: str,
    output: str | None,
    force: bool,
    columns: str | None,
    time: str | None,
    epoch: str | None,
    unit: str,
    date_format: str | None,
    by: str | None,
    record: str | None,
    options: dict[str, Any],
) -> None:
    """Draw each numeric column of LOG against time, with its gaps and reboots.

    It opens a window, unless -o names a picture. Only --epoch makes dates of numbers.
    """
    require("pandas", "matplotlib")
    from ..plots import clock, drawing, panels, timeline
    from ..tables.frames import table_of

    log = logs.log_at(log)
    inputs = tuple(logs.files_of(log).values())
    figure = _picture(output, force, inputs) if output else _window()
    with tabular.gathering(log) as contents:
        table = table_of(contents, record, options, exact=True)
    status = tabular.tell_of(log, contents, table.doubts)
    if table.frame.empty:
        raise Failure(f"{log} has no rows to draw")
    times = clock.clock_of(table.frame, time, date_format)
    if epoch:
        times = clock.counted_from(times, int(epoch), unit)
    series, notes = panels.panels_of(
        table.frame, times.columns, columns.split(",") if columns else [], by
    )
    for note in filter(None, [times.note, *notes]):
        tell(f"salz: note: {note}")
    drawing.draw(
        figure,
        printable(os.path.basename(log)),
        times,
        timeline.timeline_of(times, table.marks),
        series,
    )
    if output:
        with files.write(output, force, inputs) as out:
            figure.savefig(out, format=files.kind_of(output))
        tell(f"Wrote {output}.")
    else:
        from matplotlib import pyplot

        pyplot.show()
    context.exit(status)


def _picture(name: str, force: bool, inputs: tuple[str, ...]) -> "Figure":
    """Return a figure for a file, once it is clear that the file can be written."""
    from matplotlib.figure import Figure

    figure = Figure()
    if files.kind_of(name) not in figure.canvas.get_supported_filetypes():
        raise Failure(f"{name} is no kind of picture: end its name in .png, .svg or .pdf")
    files.check_free(name, force, inputs)
    return figure


def _window() -> "Figure":
    from matplotlib import pyplot

    figure = pyplot.figure("salz plot")
    if not figure.canvas.required_interactive_framework:
        raise Failure("no window can be opened here: write a picture with -o, as in -o plot.png")
    return figure
