"""Gives a habit's program a folder, plain or mounted, and tells what it left there."""

import binascii
import os

import vfs

import salz


def clear(path):
    try:
        is_folder = os.stat(path)[0] & 0x4000
    except OSError:
        return
    for name in os.listdir(path) if is_folder else ():
        clear(path + "/" + name)
    os.rmdir(path) if is_folder else os.remove(path)


def contents(path):
    """Return the size and checksum of each file below a path, by name."""
    if os.stat(path)[0] & 0x4000:
        return {name: contents(path + "/" + name) for name in os.listdir(path)}
    size = check = 0
    with open(path, "rb") as file:
        while piece := file.read(512):
            size, check = size + len(piece), binascii.crc32(piece, check)
    return size, check


def bytes_below(path):
    status = os.stat(path)
    if status[0] & 0x4000:
        return sum(bytes_below(path + "/" + name) for name in os.listdir(path))
    return status[6]


def move_in(folder, options):
    """With options, the folder shows at /data. Without, it is plain."""
    clear(folder)
    if options is None:
        os.mkdir(folder)
    else:
        salz.mount("/data", folder, **options)


def move_out(folder, options):
    """Return the contents as the program sees them, after a new mount, and the bytes stored."""
    if options is not None:
        vfs.umount("/data")
        salz.mount("/data", folder, **options)
    found = contents(folder if options is None else "/data"), bytes_below(folder)
    if options is not None:
        vfs.umount("/data")
    return found
