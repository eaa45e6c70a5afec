"""Each module here is a section of docs/benchmarks.md, and `make bench ONLY=...` takes its name.

A section defines `on_host(link, corpus)`, `on_board(link, corpus)`, or both. The link is fresh, and
leads to the unix port or to the board. Each yields (mark, text), and the text replaces what stands
between `<!-- mark -->` and `<!-- end -->` on the page, or on the section's own `PAGE`. The board
has what `salz deploy` installs, or source if the section sets `SOURCE = True`.
"""

import importlib
import pkgutil

NAMES = [module.name for module in pkgutil.iter_modules(__path__)]


def load(name):
    return importlib.import_module(f"{__name__}.{name}")
