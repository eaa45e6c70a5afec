"""Opens the commands' inputs and outputs, so that nothing is overwritten or left half written."""

import contextlib
import os
import shutil
import sys
from collections.abc import Iterator
from typing import IO

from tqdm.utils import CallbackIOWrapper

from .. import folders, logs
from ..writing import replacing
from .terminal import Failure, progress, tell

SUFFIXES = {"gzip": ".gz", "zlib": ".zz"}  # by format; the others are .salz


@contextlib.contextmanager
def read(name: str, binary: bool = False) -> Iterator[IO[bytes]]:
    """Open a file with a progress bar, or standard input. `binary` data cannot be typed."""
    if name == "-":
        if binary and sys.stdin.isatty():
            raise Failure("will not read compressed data from a terminal: name a file")
        yield sys.stdin.buffer
        return
    folders.refuse(name)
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
    with replacing(name) as file:
        if models := [model for model in (name, *inputs) if os.path.isfile(model)]:
            with contextlib.suppress(OSError):  # FAT has no modes
                shutil.copymode(models[0], file.name)
        yield file
        check_free(name, force, inputs)


def is_special(name: str) -> bool:
    """Tell whether `name` is a device, a pipe or a folder."""
    return os.path.exists(name) and not os.path.isfile(name)


def check_free(name: str, force: bool, inputs: tuple[str, ...] = ()) -> None:
    """Raise a Failure unless `name` may be written."""
    if not os.path.isfile(name):
        return
    if logs.is_archive(logs.log_of(os.path.realpath(name))):
        raise Failure(
            f"{name} is part of an archive that `salz sync` keeps: choose another with -o"
        )
    if any(os.path.isfile(other) and os.path.samefile(name, other) for other in inputs):
        raise Failure(f"{name} is both input and output: choose another with -o")
    if not force:
        raise Failure(f"{name} exists: choose another with -o, or overwrite it with --force")


def kind_of(name: str) -> str:
    """Return a name's suffix in lower case, and without its dot."""
    return os.path.splitext(name)[1][1:].lower()


def without_suffix(name: str) -> str | None:
    """Return the name for a compressed file's data, if it has a known suffix.

    A part keeps its number: `log.salz.000002` gives `log.000002`.
    """
    log = logs.log_of(name)
    stem, suffix = os.path.splitext(log)
    if suffix.lower() in logs.SUFFIXES:
        return stem + name[len(log) :]
    return None


def tell_of_other_parts(names: tuple[str, ...]) -> None:
    """Say so if these files are not all of their logs."""
    for log in dict.fromkeys(logs.log_at(name) for name in names if name != "-"):
        sizes = logs.survey_of(log).sizes
        unnamed = [n for n in sizes if sizes[n] and logs.part_name(log, n) not in names]
        if unnamed:
            count = f"{len(unnamed)} other part{'s' * (len(unnamed) > 1)}"
            tell(f"salz: note: {log} has {count} here; `salz cat {log}` reads the whole log")
        else:
            for _, text in logs.holes(log, sizes):
                tell(f"salz: note: {text}")
