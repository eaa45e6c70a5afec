"""Draws the panels over one timeline, with matplotlib."""

import math
from typing import Any

import numpy
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .clock import Clock
from .panels import Floats, Panel, Rows
from .thinning import thinned
from .ticks import positions, set_ticks
from .timeline import Timeline

_DOTTED = 100  # with fewer points in view than this, each is shown


def draw(figure: Figure, title: str, clock: Clock, line: Timeline, panels: list[Panel]) -> None:
    columns = 1 if len(panels) <= 6 else 2 if len(panels) <= 16 else 3
    rows = math.ceil(len(panels) / columns)
    figure.set_size_inches(7 + 3 * columns, max(1.1 + 1.35 * rows, 4))
    figure.set_layout_engine("constrained")
    figure.suptitle(title, x=0.01, ha="left", fontweight="bold", parse_math=False)
    x, breaks = positions(clock, line), line.breaks
    grid = figure.add_gridspec(1, columns)
    stacks = [grid[column].subgridspec(rows, 1) for column in range(columns)]
    for number, panel in enumerate(panels):
        column, row = divmod(number, rows)
        axes = figure.add_subplot(stacks[column][row], sharex=figure.axes[0] if number else None)
        _draw_series(axes, x, breaks, panel)
        _draw_events(axes, x, line)
        if row == rows - 1 or number == len(panels) - 1:
            axes.set_xlabel(set_ticks(axes, clock, line), parse_math=False)
        else:
            axes.tick_params(labelbottom=False)
            axes.xaxis.get_offset_text().set_visible(False)
    handles, labels = figure.axes[0].get_legend_handles_labels()
    if handles:
        figure.legend(handles, labels, loc="outside upper right", ncols=len(labels), frameon=False)


def _draw_series(axes: Axes, x: Floats, breaks: Rows, panel: Panel) -> None:
    """The points are chosen again at each zoom."""
    ours = x[panel.rows]
    breaks = numpy.unique(numpy.searchsorted(panel.rows, breaks))
    (curve,) = axes.plot(
        *thinned(ours, panel.values, breaks, x[0], x[-1]), linewidth=0.9, markersize=4
    )

    def refresh(*_: object) -> None:
        points = thinned(ours, panel.values, breaks, *sorted(axes.get_xlim()))
        curve.set_data(*points)
        # A point between two breaks has no line to show it.
        ends = numpy.isnan(numpy.pad(points[1], 1, constant_values=numpy.nan))
        curve.set_markevery(None if len(ends) < _DOTTED else (ends[:-2] & ends[2:]).tolist())

    curve.set_marker(".")
    axes.margins(x=0.01, y=0.1)
    axes.callbacks.connect("xlim_changed", refresh)
    refresh()
    title = panel.title
    if len(panel.values) > 1 and panel.values.min() == panel.values.max():
        title += f" (always {panel.values[0]:.10g})"
    axes.set_title(title, loc="left", fontsize="medium", pad=3, parse_math=False)
    axes.ticklabel_format(axis="y", useOffset=False, scilimits=(-6, 10))
    axes.yaxis.set_major_locator(ticker.MaxNLocator(5, steps=[1, 2, 5, 10]))
    axes.grid(alpha=0.3)
    axes.spines[["top", "right"]].set_visible(False)


def _draw_events(axes: Axes, x: Floats, line: Timeline) -> None:
    """Each event lies between the row that it has the number of, and the row before."""
    across = axes.get_xaxis_transform()

    def spans(rows: Rows) -> list[tuple[float, float]]:
        starts, ends = x[numpy.maximum(rows - 1, 0)], x[numpy.minimum(rows, len(x) - 1)]
        return list(zip(starts, ends - starts, strict=True))

    for rows, label, colour in (line.pauses, "pause", "0.6"), (line.gaps, "gap", "tab:red"):
        if len(rows):
            axes.broken_barh(
                spans(rows),
                (0, 1),
                transform=across,
                label=label,
                color=colour,
                alpha=0.3,
                linewidth=2,
            )
    style: dict[str, Any] = {"transform": across, "linewidth": 1.2, "zorder": 1}
    if len(line.openings):
        axes.vlines(x[line.openings], 0, 1, "0.4", "dotted", label="log reopened", **style)
    if len(line.reboots):
        axes.vlines(x[line.reboots], 0, 1, "tab:orange", "dashed", label="reboot", **style)
