"""Deletes a mount's empty folders when its room is short. Use it inside the turn.

A program may begin a folder each day, and on littlefs even an empty one takes two blocks. So one
may go if its path in the mount has a digit. It may be a sensor's, and not a day's, so under a limit
such a folder is made again when the program puts something in it.
"""

from ..runtime.port import TYPE_CHECKING
from ..storage import disk
from ..storage.names import SUFFIX, folder_of
from .listing import entries_of, joined

if TYPE_CHECKING:
    from .mount import Mount


def remove_empty_folders(mount: "Mount", busy: str) -> bool:
    """Spare those round the `busy` log. Tell whether any has gone."""
    has_removed = False
    for folder in reversed(_folders_below(mount.folder)):
        if _may_go(mount, folder) and not busy.startswith(folder + "/") and not entries_of(folder):
            try:
                disk.remove_folder(folder)
                has_removed = True
            except OSError:
                pass  # it may hold a file that has no name to show
    return has_removed


def restore_folder_of(mount: "Mount", path: str) -> None:
    folder = folder_of(path)
    if _may_go(mount, folder) and not disk.status(folder) and not disk.status(folder + SUFFIX):
        restore_folder_of(mount, folder)
        disk.make_folder(folder)


def _may_go(mount: "Mount", folder: str) -> bool:
    return mount.has_limits and any(letter.isdigit() for letter in folder[len(mount.folder) :])


def _folders_below(top: str) -> "list[str]":
    """Each comes before those inside it."""
    found, unseen = [], [top]
    while unseen:
        folder = unseen.pop()
        inner = [
            joined(folder, name) for name, kind, _ in entries_of(folder) if kind == disk.FOLDER
        ]
        found += inner
        unseen += inner
    return found
