"""The flash that the same lines take, plain and through a mount. It needs flash.py's names."""
# ruff: noqa: F821

import os

import vfs

import salz


def blocks_taken(text, size, files, reopens, mounted):
    """Write `size` bytes of the text's lines, going round, on a littlefs like a Pico's."""
    mount("littlefs", Flash(4096, 352), blank=True, progsize=256)
    os.mkdir("/ram/logs")
    before = os.statvfs("/ram")[3]
    if mounted:
        salz.mount("/data", "/ram/logs")
    lines, at = text.split(b"\n")[:-1], 0
    for day in range(files):
        path = "%s/day%02d.csv" % ("/data" if mounted else "/ram/logs", day)
        file, written = open(path, "ab"), 0
        while written < size // files:
            written += file.write(lines[at % len(lines)] + b"\n")
            at += 1
            if reopens:
                file.close()
                file = open(path, "ab")
        file.close()
        assert os.stat(path)[6] == written
    if mounted:
        vfs.umount("/data")
    return before - os.statvfs("/ram")[3]
