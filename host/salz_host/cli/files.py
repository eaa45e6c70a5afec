"""Opens the commands' inputs and outputs, so that nothing is overwritten or left half written."""

import contextlib
import os
import secrets
import shutil
import sys
from collections.abc import Iterator
from typing import IO

from tqdm.utils import CallbackIOWrapper

from .terminal import Failure, progress

SUFFIXES = {"gzip": ".gz", "zlib": ".zz"}  # by format; the others are .salz


@contextlib.contextmanager
def read(name: str, binary: bool = False) -> Iterator[IO[bytes]]:
    """Open a file with a progress bar, or standard input. `binary` data cannot be typed."""
    if name == "-":
        if binary and sys.stdin.isatty():
            raise Failure("will not read compressed data from a terminal: name a file")
        yield sys.stdin.buffer
        return
    with open(name, "rb", buffering=0) as file:
        with progress(os.path.basename(name), os.fstat(file.fileno()).st_size or None) as bar:
            yield CallbackIOWrapper(bar.update, file)


@contextlib.contextmanager
def write(name: str, force: bool, inputs: tuple[str, ...] = ()) -> Iterator[IO[bytes]]:
    """Open standard output, or a file that appears whole and synced if the block succeeds."""
    if name == "-":
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    if is_special(name):
        with open(name, "wb") as special:
            yield special
        return
    check_free(name, force, inputs)
    path = os.path.realpath(name)
    temporary = os.path.join(os.path.dirname(path), f".salz-{secrets.token_hex(6)}")
    try:
        file = open(temporary, "xb")
    except OSError as error:
        raise OSError(error.errno, error.strerror, name) from None
    try:
        with file:
            if models := [model for model in (name, *inputs) if os.path.isfile(model)]:
                with contextlib.suppress(OSError):  # FAT has no modes
                    shutil.copymode(models[0], temporary)
            yield file
            file.flush()
            os.fsync(file.fileno())
        check_free(name, force, inputs)
        os.replace(temporary, path)
        _sync_folder(os.path.dirname(path))
    finally:
        with contextlib.suppress(FileNotFoundError):
            os.unlink(temporary)


def is_special(name: str) -> bool:
    """Tell whether `name` is a device, a pipe or a folder."""
    return os.path.exists(name) and not os.path.isfile(name)


def check_free(name: str, force: bool, inputs: tuple[str, ...] = ()) -> None:
    """Raise a Failure unless `name` may be written."""
    if not os.path.isfile(name):
        return
    if any(os.path.isfile(other) and os.path.samefile(name, other) for other in inputs):
        raise Failure(f"{name} is both input and output: choose another with -o")
    if not force:
        raise Failure(f"{name} exists: choose another with -o, or overwrite it with --force")


def without_suffix(name: str) -> str | None:
    """Return the name for a compressed file's data, if it has a known suffix."""
    stem, suffix = os.path.splitext(name)
    return stem if suffix.lower() in (".salz", *SUFFIXES.values()) else None


def _sync_folder(path: str) -> None:
    """Make a rename durable. Windows cannot open a folder, and some filesystems cannot sync one."""
    with contextlib.suppress(OSError):
        folder = os.open(path, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
