"""Runs once the board's program is stopped, before a soft reset wipes its memory."""

import os
import sys


def close_logs() -> list:
    """Store what the program had not flushed. Returns the logs for which that failed."""
    module = sys.modules.get("salz.log")
    failed = []
    for path, log in list(module.opened.items()) if module else ():
        try:
            log.close()
        except OSError:
            failed.append(path)
    return failed


def has_main() -> bool:
    return "main.py" in os.listdir()
