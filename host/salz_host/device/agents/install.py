"""Writes files and replaces folders."""

import binascii
import os
import sys

files: list = []


def library() -> tuple:
    """Return the folder for packages, and anything named salz that would be found before it.

    That is /lib, or /flash/lib on some ports; /rom/lib cannot be written.
    """
    hiding = []
    for path in sys.path + ["/lib"]:
        if path.endswith("/lib") and not path.startswith("/rom/"):
            break
        start = path + "/salz" if path else "salz"
        hiding += [start + end for end in ("", ".py", ".mpy") if mode(start + end)]
    make_folder(path)
    return path, hiding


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
    sys.stdout.write("\x1f")


def begin(path: str) -> None:
    files[:] = [open(path, "wb")]


def extend(text: bytes) -> None:
    files[0].write(binascii.a2b_base64(text))


def finish(path: str) -> int:
    """Close the file, and return the CRC of what is stored."""
    files.pop().close()
    return checksum(path)


def copy(source: str, path: str) -> int:
    begin(path)
    with open(source, "rb") as file:
        while data := file.read(1024):
            files[0].write(data)
    return finish(path)


def checksum(path: str) -> int:
    crc = 0
    with open(path, "rb") as file:
        while data := file.read(1024):
            crc = binascii.crc32(data, crc)
    sys.stdout.write("\x1f")
    return crc


def listing(folder: str, inner: str = "") -> dict:
    """Return the size and CRC of each file below a folder."""
    found: dict = {}
    for name in os.listdir(folder) if mode(folder) & 0x4000 else ():
        path = folder + "/" + name
        status = os.stat(path)
        if status[0] & 0x4000:
            found.update(listing(path, inner + name + "/"))
        else:
            found[inner + name] = status[6], checksum(path)
    return found


def imported_from() -> str:
    return getattr(__import__("salz"), "__file__", "a folder named salz")
