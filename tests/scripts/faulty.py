"""Real littlefs and FAT on a block device in RAM, where a fault comes at a chosen operation."""

import gc
import sys

import micropython
import uctypes
import vfs

SECTOR = 512
EIO = 5


@micropython.viper
def copy(target: ptr8, to: int, source: ptr8, at: int, count: int):  # noqa: F821
    for step in range(count):
        target[to + step] = source[at + step]


class Device:
    """It allocates nothing, so that a short heap is not a fault of the device too."""

    def __init__(self, blocks, image=None):
        self.data = bytearray(image or blocks * SECTOR)
        self.blank = b"\xff" * SECTOR
        self.fault = None  # a function that raises, or returns the operation's result
        self.wait = 0  # operations until it comes
        self.burst = 0  # how often it is still to come
        self.paused = False
        self.reads = 0
        self.lookahead = None

    def arm(self, fault, wait, burst=1):
        self.fault, self.wait, self.burst = fault, wait, burst

    def strike(self):
        if self.paused or not self.burst:
            return None
        if self.wait:
            self.wait -= 1
            return None
        if self.fault in RAISING and self.is_seeking_free_blocks():
            return None
        self.burst -= 1
        return self.fault()

    def is_seeking_free_blocks(self):
        """An exception here makes littlefs give out blocks that are in use, whoever writes next.

        No program can mend that. On an RP2, runtime/shield.py keeps Ctrl-C from landing here.
        """
        return self.lookahead and self.lookahead.size and not self.lookahead.next

    def readblocks(self, number, buffer, offset=0):
        self.reads += 1
        result = self.strike()
        if not result:
            copy(buffer, 0, self.data, number * SECTOR + offset, len(buffer))
        return result

    def writeblocks(self, number, buffer, offset=0):
        """A fault may come before the bytes are written, or after, as on an RP2."""
        result = self.strike()
        if not result:
            copy(self.data, number * SECTOR + offset, buffer, 0, len(buffer))
            result = self.strike()
        return result

    def ioctl(self, request, number):
        if request == 4:
            return len(self.data) // SECTOR
        if request == 5:
            return SECTOR
        return request == 6 and self.writeblocks(number, self.blank) or 0


def ctrl_c():
    raise KeyboardInterrupt


def raised_error():
    raise OSError(EIO)


def returned_error():
    return -EIO


def collection():
    gc.collect()


RAISING = ctrl_c, raised_error


def find_lookahead(filesystem, blocks):
    """Return a view of littlefs's allocator, which has just been mounted."""
    at = uctypes.bytes_at(id(filesystem), 600).index(bytes(8) + blocks.to_bytes(4, "little"), 300)
    return uctypes.struct(id(filesystem) + at, {"size": uctypes.UINT32, "next": 4 | uctypes.UINT32})


def insert(kind, device, blank=False):
    """Mount a device as /ram, in place of the last."""
    try:
        vfs.umount("/ram")
    except OSError:
        pass
    maker = vfs.VfsFat if kind == "fat" else vfs.VfsLfs2
    device.lookahead = None
    if blank:
        maker.mkfs(device)
    device.filesystem = maker(device)
    vfs.mount(device.filesystem, "/ram")
    if kind == "fat":
        # An error in its first count of free clusters makes FAT full for all, until it is mounted.
        device.filesystem.statvfs("/")
    else:
        device.lookahead = find_lookahead(device.filesystem, len(device.data) // SECTOR)
    return device


def forget_logs():
    """Lose what salz has in RAM, as a reset does."""
    for module in (
        "disk",
        "whole",
        "storage.claims",
        "storage.turn",
        "storage.disk",
        "storage.spans",
    ):
        for name in "opened", "claims", "behind", "_unfinished", "_block_sizes", "_counted":
            getattr(sys.modules.get("salz." + module), name, {}).clear()
    for module in "salz.disk", "salz.storage.names":
        for point, mount in list(getattr(sys.modules.get(module), "mounted", {}).items()):
            mount.appenders.clear()
            vfs.umount(point)


class Hog:
    """Takes all of the heap but `free` bytes, in one piece or in pieces of `piece` bytes."""

    def __init__(self):
        self.held = [None] * 3000

    def take(self, free, piece):
        held = self.held
        spared = free // piece
        gc.collect()
        for at in range(2 * spared):
            held[at] = bytearray(piece)
        at = 2 * spared
        size = 1 << 23
        while size >= 32 and at < len(held):
            try:
                held[at] = bytearray(size)
                at += 1
            except MemoryError:
                size //= 4
        for at in range(spared):
            held[2 * at + 1] = None

    def release(self):
        for at in range(len(self.held)):
            self.held[at] = None
