"""A disk that is nearly full, for salz to be upgraded on. Nothing here needs salz."""

import os
import sys

BLOCK = 4096


class Ram:
    def __init__(self, blocks):
        self.data = bytearray(blocks * BLOCK)

    def readblocks(self, number, buffer, offset=0):
        at = number * BLOCK + offset
        buffer[:] = memoryview(self.data)[at : at + len(buffer)]

    def writeblocks(self, number, buffer, offset=0):
        at = number * BLOCK + offset
        self.data[at : at + len(buffer)] = buffer

    def ioctl(self, request, number):
        return {4: len(self.data) // BLOCK, 5: BLOCK}.get(request, 0)


def become_a_board(blocks):
    """Give the unix port a littlefs like a board's, with its /lib on the path."""
    import vfs

    device = Ram(blocks)
    vfs.VfsLfs2.mkfs(device)
    if "/flash/lib" in sys.path:
        vfs.umount("/flash")
    vfs.mount(vfs.VfsLfs2(device), "/flash")
    os.chdir("/flash")
    sys.path[:] = ["/flash/lib"]


def free():
    return os.statvfs("")[4] * BLOCK


def fill_to(min_free):
    """Return the bytes that are free then."""
    count = (free() - min_free) // BLOCK
    with open("filler", "wb") as file:
        for _ in range(count):
            file.write(bytes(BLOCK - 8))
    return free()


def forget_salz():
    for name in list(sys.modules):
        if name.startswith("salz"):
            del sys.modules[name]


def contents(prefix):
    found = {}
    for name in os.listdir():
        if name.startswith(prefix):
            with open(name, "rb") as file:
                found[name] = file.read()
    return found
