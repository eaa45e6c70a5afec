"""Turns the name of a board's file into one that Linux, macOS and Windows all take."""

import re

_LONGEST = 200  # bytes, which leaves room for the endings of parts and notes
_ENDING = 20  # characters that a name keeps when it is cut


def local_name(remote: str) -> str:
    """Return a name that stays inside a folder. Bytes that are not UTF-8 become underscores."""
    import pathvalidate  # here, so that commands which name no file start sooner

    name = re.sub(r"[\\:\ud800-\udfff]", "_", remote.rpartition("/")[2])
    while len(name.encode()) > _LONGEST:
        name = name[: -_ENDING - 1] + name[-_ENDING:]
    name = "".join(letter if letter.isprintable() else "_" for letter in name)
    if not name.strip(". "):
        return "_" * max(len(name), 1)
    return pathvalidate.sanitize_filename(name, "_", platform="universal")


def as_bytes(remote: str) -> bytes:
    """Return a board's path as its filesystem has it. FAT's names are seldom UTF-8."""
    return remote.encode("utf-8", "surrogateescape")


def as_text(remote: bytes) -> str:
    return remote.decode("utf-8", "surrogateescape")
