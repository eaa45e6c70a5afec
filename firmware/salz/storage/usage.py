"""Counts the blocks that littlefs has in use, from the sizes of its files."""

from ..runtime.port import const
from . import disk
from .names import folder_of

_POINTERS = const(8)  # bytes in a file's block, on average
_ENTRY = const(40)  # bytes that a file takes in its folder, besides its name
_LEAST_CACHE = const(128)  # only a file that fits the cache is kept in its folder


def blocks_in_use(folder: str, block: int, blocks: int) -> int:
    """Count for the filesystem that has `folder`, and blocks of this size and number.

    Where littlefs has a choice, the count is on the high side.
    """
    while folder != "/" and disk.space(folder_of(folder))[:2] == (block, blocks):
        folder = folder_of(folder)
    with disk.Access(folder):
        return _count(folder, block)


def _count(top: str, block: int) -> int:
    used = 2  # a superblock that has moved leaves a pair behind
    folders = [top.encode()]
    while folders:
        path = folders.pop()
        listing = 0  # its bytes
        for name, kind, size in disk.entries_in(path):
            listing += _ENTRY + len(name)
            if kind == disk.FOLDER:
                folders.append(path.rstrip(b"/") + b"/" + name)
            elif size <= min(block // 8, _LEAST_CACHE):
                listing += size
            else:
                used += size // (block - _POINTERS) + 1
        used += 2 * (listing // (block // 4) + 1)  # a pair of blocks is split at half of one
    return used
