"""Runs once the board's program is stopped, before a soft reset wipes its memory."""

import os
import sys


def rescue(first: bool) -> tuple:
    """Close every log, so that a Timer's next write raises rather than gets lost.

    Returns whether a program has left anything going, and the logs that failed to close.
    """
    module = sys.modules.get("salz.log")
    claims = getattr(module, "claims", {})
    names = globals()
    running = (
        any(claims.values())
        or first
        and not names.get("_visited")
        and any(
            name not in _OURS and not name.startswith("_") and type(value) is not type(sys)
            for name, value in names.items()
        )
    )
    names["_visited"] = not first
    failed = []
    for path in list(claims):
        claims[path] = None
    for path, log in list(module.opened.items()) if module else ():
        running = True
        try:
            log.close()
        except Exception as error:
            failed.append((path, getattr(error, "errno", None) or repr(error)))
    return running, failed


def has_main() -> bool:
    try:
        return bool(os.stat("main.py"))
    except OSError:
        return False


_OURS = "rescue", "has_main", "bdev"
