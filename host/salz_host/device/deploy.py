"""Installs the firmware on a board."""

import base64
import binascii
import posixpath
from collections.abc import Callable

from .link import BoardError, Link, RemoteError

_PIECE = 1536


def install(link: Link, modules: dict[str, bytes], progress: Callable[[int], object]) -> str:
    """Make `modules` the board's salz package, and return its folder.

    They go to a folder beside it first, so a failure leaves the old package working.
    """
    link.load("install")
    folder: str = link.call("library") + "/salz"
    staging = folder + ".new"
    link.call("remove", staging)
    try:
        for inner in sorted({posixpath.dirname(f"{staging}/{name}") for name in modules}):
            link.call("make_folder", inner)
        for name, content in modules.items():
            put(link, f"{staging}/{name}", content, progress)
    except RemoteError as error:
        link.call("remove", staging)
        if error.kind == "OSError" and ("28" in error.line or "ENOSPC" in error.line):
            raise BoardError("the board's flash is full: free some room and try again") from None
        raise
    link.call("replace", staging, folder)
    link.reset()
    link.load("install")
    found = link.call("imported_from")
    if not found.startswith(folder + "/"):
        raise BoardError(f"{found} on the board hides {folder}: remove it")
    return folder


def put_program(link: Link, program: dict[str, bytes], force: bool) -> None:
    """Write files beside main.py, each whole or not at all. The install agent must be loaded."""
    for name, content in program.items():
        differs = link.call("mode", name) and link.call("checksum", name) != binascii.crc32(content)
        if differs and not force:
            raise BoardError(f"the board has another {name}: overwrite it with --force")
    for name, content in program.items():
        put(link, name + ".new", content, lambda count: None)
        link.call("os.rename", name + ".new", name)


def put(link: Link, path: str, content: bytes, progress: Callable[[int], object]) -> None:
    """Write a file and read it back. The install agent must be loaded."""
    link.call("begin", path)
    for start in range(0, len(content), _PIECE):
        piece = content[start : start + _PIECE]
        link.call("extend", base64.b64encode(piece))
        progress(len(piece))
    if link.call("finish", path) != binascii.crc32(content):
        raise BoardError(f"{path} was damaged on its way to the board: check the cable")
