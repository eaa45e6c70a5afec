"""Finds the settings that suit a user's data."""

import contextlib
import os
from collections.abc import Iterator
from typing import IO, Any

import salz
from salz.settings import Settings

Options = dict[str, Any]

_PIECE = 65536  # one segment, so a piece compresses just as it would in its place
_WINDOWS = (256, 512, 1024, 2048, 3072, 4096, 6144, 8192, 16384, 32768)
# Each with its largest useful window. A full array slows as its window grows.
_FAMILIES: list[tuple[Options, int]] = [
    ({}, 32768),
    ({"algorithm": "a2", "format": "dense"}, 2048),
    ({"format": "gzip"}, 4096),
    ({"format": "lzss"}, 2048),
    ({"algorithm": "a2", "format": "lzss"}, 1024),
]


def sample(file: IO[bytes]) -> list[bytes]:
    """Return the start of a file and, if it is large, a piece from its middle."""
    pieces = [file.read(_PIECE)]
    with contextlib.suppress(OSError):  # a pipe gives its next piece instead
        file.seek(max(_PIECE, file.seek(0, os.SEEK_END) // 2))
    return [piece for piece in (*pieces, file.read(_PIECE)) if piece]


def candidates(ram: int) -> Iterator[Options]:
    """Yield options that fit `ram`. A1 and A3 are left out: they give A2's size, more slowly."""
    for base, largest in _FAMILIES:
        fitting = [
            window
            for window in range(64, largest + 1, 64)
            if salz.memory(window=window, **base) <= ram
        ]
        smaller = [] if base else [window for window in _WINDOWS if window in fitting[:-1]]
        for window in smaller[-5:] + fitting[-1:]:
            usual = window == Settings(**base).window
            yield base if usual else base | {"window": window}


def best(sizes: list[tuple[Options, int]]) -> Options:
    """Return the options that take least RAM, of those within 1% of the smallest size."""
    smallest = min(size for _, size in sizes)
    good = [options for options, size in sizes if size <= 1.01 * smallest]
    return min(good, key=lambda options: salz.memory(**options))


def spelled(options: Options) -> str:
    """Return options as they are written in a call."""
    return ", ".join(f"{name}={value!r}" for name, value in options.items()).replace("'", '"')
