"""Reads and deletes files."""

import binascii
import hashlib
import os


def sizes(folder: str) -> dict:
    """Return the size of each file in a folder, or nothing if there is no such folder."""
    try:
        names = os.listdir(folder.rstrip("/") or "/") if folder else os.listdir()
    except OSError:
        return {}
    found = [(name, os.stat(folder + name)) for name in names]
    return {name: status[6] for name, status in found if not status[0] & 0x4000}


def read(path: str, start: int, count: int) -> bytes:
    with open(path, "rb") as file:
        file.seek(start)
        return binascii.b2a_base64(file.read(count))


def digest(path: str) -> bytes:
    """Hash the file in a pass of its own, so that a bad read of the flash shows too."""
    state = hashlib.sha256()
    with open(path, "rb") as file:
        while data := file.read(1024):
            state.update(data)
    return state.digest()


def delete(path: str) -> None:
    os.remove(path)
