"""Tells what a board is."""

import sys


def identify() -> tuple:
    about = sys.implementation
    return getattr(about, "_machine", sys.platform), about.version[:3], getattr(about, "_mpy", 0)
