"""Writes a file so that it appears whole and synced, or not at all."""

import contextlib
import os
import secrets
from collections.abc import Iterator
from typing import IO


@contextlib.contextmanager
def replacing(name: str) -> Iterator[IO[bytes]]:
    """Open a file beside `name`, which takes its place if the block succeeds."""
    path = os.path.realpath(name)
    temporary = os.path.join(os.path.dirname(path), f".salz-{secrets.token_hex(6)}")
    try:
        file = open(temporary, "x+b")
    except OSError as error:
        raise OSError(error.errno, error.strerror, name) from None
    try:
        with file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(temporary, path)
        _sync_folder(os.path.dirname(path))
    finally:
        with contextlib.suppress(FileNotFoundError):
            os.unlink(temporary)


def _sync_folder(path: str) -> None:
    """Make a rename durable. Windows cannot open a folder, and some filesystems cannot sync one."""
    with contextlib.suppress(OSError):
        folder = os.open(path, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
