"""What the commands say to the user. It all goes to standard error, and leaves pipes clean."""

import sys
from typing import IO, Any

import click
from tqdm import tqdm

DAMAGED = 1
UNUSABLE = 2


class Failure(click.ClickException):
    def __init__(self, message: str, status: int = UNUSABLE, details: str = "") -> None:
        """`details` has more lines, such as a traceback."""
        super().__init__(message)
        self._details = details
        self.exit_code = status  # type: ignore[misc]

    def show(self, file: IO[Any] | None = None) -> None:
        for line in [f"salz: {self.message}", *self._details.splitlines()]:
            tell(line)


def explain(error: Exception) -> str:
    """Return an error's message. The system's gets the name of its file, and no number."""
    if not isinstance(error, OSError):
        return str(error)
    where = f"{error.filename}: " if error.filename else ""
    return f"{where}{error.strerror or error}"


def tell(message: str) -> None:
    """Say one line. A file's name may be in it, so control characters are spelt out."""
    tqdm.write(printable(message), file=sys.stderr)


def progress(label: str, total: int | None) -> "tqdm[Any]":
    """Return a bar that counts bytes. It shows only on a terminal, once the work is slow."""
    return tqdm(
        desc=printable(label),
        total=total,
        unit="B",
        unit_scale=True,
        delay=0.5,
        leave=False,
        disable=None,
    )


def printable(text: str) -> str:
    """Return text with no control characters, and no bytes that are not UTF-8."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)
