"""Lists, reads and deletes files, in memory that does not depend on how many there are."""

import binascii
import hashlib
import os
import sys

# How a log may begin. The second is also how some other programs begin a gzip file.
MARKS = b"\xfeZ\r\n", b"\x1f\x8b\x08\0\0\0\0\0\0\xff", b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x04\0sH"
listing: list = [None]


def alive() -> None:
    sys.stdout.write("\x1f")


def about() -> tuple:
    """Return the top of the filesystem, the current folder, and what tells this board apart."""
    try:
        name = binascii.hexlify(__import__("machine").unique_id()).decode()
    except (ImportError, AttributeError):
        name = ""
    return os.getcwd() if sys.platform in ("linux", "darwin") else "/", os.getcwd(), name


def size(path: str) -> int:
    """Return a file's size; or -1 if there is none, and -2 for a folder."""
    try:
        status = os.stat(path)
    except OSError:
        return -1
    return -2 if status[0] & 0x4000 else status[6]


def walk(folder: str, start: "str | None") -> object:
    """Yield (path, size, looks like a log) for files whose names have this start in any case.

    With no start, it looks in all folders below, for what may be a log's file.
    """
    for count, entry in enumerate(os.ilistdir(folder or "/")):  # type: ignore[attr-defined]
        name, path = entry[0], folder + "/" + entry[0]
        if not count % 16:
            alive()
        if entry[1] & 0x4000:
            if start is None and name not in (".", ".."):
                yield from walk(path, None)  # type: ignore[misc]
        elif start is not None:
            if name.lower().startswith(start):
                yield path, size(path), True
        elif name[-3:] != ".py" and name[-4:] != ".mpy":
            with open(path, "rb") as file:
                head = file.read(14)
            marked = any(head.startswith(mark) for mark in MARKS)
            numbered = name[-7:-6] == "." and name[-6:].isdigit()
            if marked or ".salz" in name.lower() or numbered or name.endswith(".zz"):
                yield path, size(path), marked


def begin_listing(folder: str, start: "str | None") -> None:
    listing[0] = walk(folder, start)


def more() -> list:
    return [entry for _, entry in zip(range(25), listing[0])]


def read(path: str, start: int, count: int) -> bytes:
    with open(path, "rb") as file:
        file.seek(start)
        return binascii.b2a_base64(file.read(count))


def digest(path: str, start: int, end: int) -> bytes:
    """Hash in a pass of its own, so that a bad read of the flash shows too."""
    state = hashlib.sha256()
    with open(path, "rb") as file:
        file.seek(start)
        for at in range(start, end, 1024):
            state.update(file.read(min(1024, end - at)))
            if not at - start & 0x7C00:
                alive()
    return binascii.hexlify(state.digest())
