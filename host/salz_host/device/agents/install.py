"""Writes files and replaces folders."""

import binascii
import os
import sys

files: list = []


def library() -> str:
    """Return the folder for packages: /lib, or /flash/lib on some ports."""
    path = ([path for path in sys.path if path.endswith("/lib")] or ["/lib"])[0]
    make_folder(path)
    return path


def mode(path: str) -> int:
    try:
        return os.stat(path)[0]
    except OSError:
        return 0


def make_folder(path: str) -> None:
    if not mode(path):
        os.mkdir(path)


def remove(path: str) -> None:
    if mode(path) & 0x4000:
        for name in os.listdir(path):
            remove(path + "/" + name)
        os.rmdir(path)
    elif mode(path):
        os.remove(path)


def replace(new: str, path: str) -> None:
    remove(path + ".old")
    if mode(path):
        os.rename(path, path + ".old")
    os.rename(new, path)
    remove(path + ".old")


def begin(path: str) -> None:
    files[:] = [open(path, "wb")]


def extend(text: bytes) -> None:
    files[0].write(binascii.a2b_base64(text))


def finish(path: str) -> int:
    """Close the file, and return the CRC of what is stored."""
    files.pop().close()
    return checksum(path)


def checksum(path: str) -> int:
    crc = 0
    with open(path, "rb") as file:
        while data := file.read(256):
            crc = binascii.crc32(data, crc)
    return crc


def imported_from() -> str:
    return getattr(__import__("salz"), "__file__", "a folder named salz")
