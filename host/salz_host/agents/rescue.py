"""Runs once the board's program is stopped, before a soft reset wipes its memory."""

import os


def has_main() -> bool:
    return "main.py" in os.listdir()
