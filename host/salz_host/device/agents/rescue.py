"""Runs once the board's program is stopped, before a soft reset wipes its memory."""

import os
import sys


def rescue() -> tuple:
    """Close every log and end every salz.mount, so that a Timer's next write raises.

    Returns whether a program had a log, the logs that failed to close, and each mount's folder.
    """
    module = sys.modules.get("salz.log")
    claims = getattr(module, "claims", {})
    running = any(claims.values())
    failed = []
    # The first is the module's name in a bundle.
    names = sys.modules.get("salz.disk") or sys.modules.get("salz.storage.names")
    folders = {}
    for point, mount in list(getattr(names, "mounted", {}).items()):
        running = running or bool(mount.appenders)
        folders[point] = mount.folder
        try:
            __import__("vfs").umount(point)
        except Exception as error:
            failed.append((point, getattr(error, "errno", None) or repr(error)))
    for path in list(claims):
        claims[path] = None
    logs = dict(getattr(module, "opened", {}))
    for log in list(getattr(module, "behind", ())):  # it has a callback's records to store
        if hasattr(log, "close"):
            logs.setdefault(log.path, log)
    for path, log in logs.items():
        running = True
        try:
            log.close()
        except Exception as error:
            failed.append((path, getattr(error, "errno", None) or repr(error)))
    return running, failed, folders


def traces(modules: bool) -> list:
    """Return the names of the global variables, and of the imported `modules` if asked.

    After the host has set `_visited`, the variables are its own.
    """
    names = {} if "_visited" in globals() else globals()
    found = [
        name
        for name, value in names.items()
        if name[0] != "_" and name not in _OURS and type(value) is not type(sys)
    ]
    return found + list(sys.modules if modules else ())


def has_main() -> bool:
    try:
        return bool(os.stat("main.py"))
    except OSError:
        return False


_OURS = "rescue", "traces", "has_main"
