"""What the commands say to the user. It all goes to standard error, and leaves pipes clean."""

import sys
from typing import IO, Any

import click
from tqdm import tqdm

DAMAGED = 1
UNUSABLE = 2


class Failure(click.ClickException):
    def __init__(self, message: str, status: int = UNUSABLE) -> None:
        super().__init__(message)
        self.exit_code = status  # type: ignore[misc]

    def show(self, file: IO[Any] | None = None) -> None:
        tell(f"salz: {self.message}")


def tell(message: str) -> None:
    tqdm.write(message, file=sys.stderr)


def progress(label: str, total: int | None) -> "tqdm[Any]":
    """Return a bar that counts bytes. It shows only on a terminal, once the work is slow."""
    return tqdm(
        desc=label, total=total, unit="B", unit_scale=True, delay=0.5, leave=False, disable=None
    )


def printable(text: str) -> str:
    """Return text that has names from a board in it, with no control characters."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)
