"""Pieces of the generated pages."""

from statistics import geometric_mean

from salz_host.device import tune


def table(columns, rows):
    """Return a table. Integers get separators, floats two decimals, and None an empty cell."""

    def cell(value):
        if isinstance(value, float):
            return f"{value:.2f}"
        return f"{value:,}" if isinstance(value, int) else value or ""

    lines = ["| " + " | ".join(map(cell, row)) + " |" for row in [columns, *rows]]
    return "\n".join([lines[0], "|" + "---|" * len(columns), *lines[1:]])


def with_mean(values):
    """Return the values after their mean, which is bold and as exact as they are."""
    decimals = 2 * isinstance(values[0], float)
    return [f"**{geometric_mean(values):,.{decimals}f}**", *values]


def spelled(options):
    return f"`{tune.spelled(options)}`" if options else "defaults"


def described(board, port):
    """Name a board. One on a loopback port is an emulator."""
    chip = board.machine.rpartition(" ")[2]
    kind = "Emulated" if port.startswith("socket://127.") else "Physical"
    return f"{kind} {chip}, MicroPython {'.'.join(map(str, board.version))}"
