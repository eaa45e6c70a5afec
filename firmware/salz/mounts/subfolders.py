"""Deletes the folders that a mount's limits have emptied. Use it in the turn.

A program may begin a folder each day, and on littlefs even an empty one takes two blocks. So a
folder that has a digit in its name goes with its last file. It may be a sensor's, and not a day's,
so under a limit such a folder is made again when the program puts something in it.
"""

from ..runtime.port import TYPE_CHECKING
from ..storage import disk
from ..storage.names import SUFFIX, folder_of
from .listing import entries_of

if TYPE_CHECKING:
    from .mount import Mount


def remove_emptied(mount: "Mount", dropped: str, busy: str) -> None:
    """Delete the folders round a log that was dropped, but none round the `busy` one."""
    folder = folder_of(dropped)
    while _may_go(mount, folder) and not busy.startswith(folder + "/") and not entries_of(folder):
        disk.remove_folder(folder)
        folder = folder_of(folder)


def restore_folder_of(mount: "Mount", path: str) -> None:
    folder = folder_of(path)
    if _may_go(mount, folder) and not disk.status(folder) and not disk.status(folder + SUFFIX):
        restore_folder_of(mount, folder)
        disk.make_folder(folder)


def _may_go(mount: "Mount", folder: str) -> bool:
    is_below = len(folder) > len(mount.folder)
    name = folder.rpartition("/")[2]
    return mount.has_limits and is_below and any(letter.isdigit() for letter in name)
