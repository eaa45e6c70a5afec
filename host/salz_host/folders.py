"""Finds the logs in a folder on this computer, such as an archive or a board's card."""

import errno
import os
import re
from collections.abc import Callable

from . import logs
from .errors import first_few

_WORKING_FILES = re.compile(r"\.salz[-.].*|\..*\.(sync|incoming-?\d+)", re.DOTALL)  # salz's own
_SHOWN = 5
_LITTER = {
    "$recycle.bin",
    ".documentrevisions-v100",
    ".fseventsd",
    ".spotlight-v100",
    ".temporaryitems",
    "__macosx",
    "lost.dir",
    "recycler",
    "system volume information",
}


def logs_in(folder: str, fail: Callable[[OSError], object]) -> list[str]:
    """Return the logs in a folder and below it. `fail` hears of what cannot be read."""
    found = []
    for parent, folders, names in os.walk(folder, onerror=fail):
        folders[:] = sorted(name for name in folders if not is_litter(name))
        claimed: set[str] = set()
        for path in sorted(os.path.join(parent, name) for name in names):
            try:
                if path not in claimed and _may_be_a_logs(path):
                    log = logs.log_at(path)
                    survey = logs.survey_of(log)
                    claimed |= {logs.part_name(log, number) for number in survey.sizes}
                    if survey.sizes and not survey.is_plain:
                        found.append(log)
            except OSError as error:
                fail(error)
    return list(dict.fromkeys(found))


def is_litter(name: str) -> bool:
    """Tell whether this is a folder that a computer leaves on a card, such as its trash."""
    name = name.lower()
    return name in _LITTER or name.startswith(".trash")


def refuse(path: str) -> None:
    """If `path` is a folder, raise an error that says what to name instead."""
    if not os.path.isdir(path):
        return
    found = logs_in(path, lambda error: None)
    names = first_few(found, _SHOWN)
    advice = f"name one of its logs ({names}), or decode them all with `salz export`"
    text = f"this is a folder: {advice}" if found else "this is a folder, and it has no logs"
    raise IsADirectoryError(errno.EISDIR, text, path)


def _may_be_a_logs(path: str) -> bool:
    name = os.path.basename(path)
    if _WORKING_FILES.fullmatch(name) or not os.path.isfile(path):
        return False
    with open(path, "rb") as file:
        if file.read(max(map(len, logs.STARTS))).startswith(logs.STARTS):
            return True
    is_named = logs.is_named_as_a_log(name) and not name.startswith("._")
    return is_named or logs.is_archive(logs.log_of(path))
