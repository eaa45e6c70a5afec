"""Finds the settings that suit a user's data."""

import contextlib
import os
import tempfile
from collections.abc import Iterator
from typing import IO, Any

import salz
from salz.settings import Settings

Options = dict[str, Any]

_PIECE = 65536  # one segment, so a piece compresses just as it would in its place
WAYS = {
    "open": "kept open, with many lines a minute",
    "flush": "a flush a line, as at a line a minute or fewer",
    "wake": "a line a wake from deep sleep",
}

_WAKES = 100
_TRIVIAL = 32  # bytes, which are worth no RAM
_TELLING = 16384
_WINDOWS = (256, 512, 1024, 2048, 3072, 4096, 6144, 8192, 16384, 32768)
# Each with its largest useful window. A full array slows as its window grows.
_FAMILIES: list[tuple[Options, int]] = [
    ({}, 32768),
    ({"format": "fields"}, 32768),
    ({"algorithm": "a2", "format": "dense"}, 2048),
    ({"format": "gzip"}, 4096),
    ({"format": "lzss"}, 2048),
    ({"algorithm": "a2", "format": "lzss"}, 1024),
]


def sample(file: IO[bytes], unit: int = 1) -> list[bytes]:
    """Return the start of a file and, if it is large, a piece from its middle, in whole units."""
    size = _PIECE - _PIECE % unit
    pieces = [file.read(size)]
    with contextlib.suppress(OSError):  # a pipe gives its next piece instead
        file.seek(max(size, file.seek(0, os.SEEK_END) // 2 // unit * unit))
    return [piece for piece in (*pieces, file.read(size)) if piece]


def candidates(ram: int, record: str | None = None) -> Iterator[Options]:
    """Yield options that fit `ram`. A1 and A3 are left out: they give A2's size, more slowly."""
    if record:
        yield from _with_record(ram, {"format": "samples", "record": record})
    for base, largest in _FAMILIES:
        fitting = [
            window
            for window in range(128 if base.get("format") == "fields" else 64, largest + 1, 64)
            if salz.memory(window=window, **base) <= ram
        ]
        smaller = [window for window in _WINDOWS if window in fitting[:-1] and largest == 32768]
        for window in smaller[-5:] + fitting[-1:]:
            usual = window == Settings(**base).window
            yield base if usual else base | {"window": window}


def _with_record(ram: int, base: Options) -> Iterator[Options]:
    """Only floats and strings use a longer history, so for the rest there is one setting."""
    seen = set()
    for options in base, *(base | {"window": window} for window in _WINDOWS[:6:2]):
        memory = salz.memory(**options)
        if memory <= ram and memory not in seen:
            seen.add(memory)
            yield options


def logged(piece: bytes, writing: str, options: Options, unit: int = 0) -> float:
    """Return the bytes of flash that `piece` takes in a log that is written in that way.

    With a journal, it is as just after a batch. A record is a line, or else `unit` bytes.
    """
    lines = piece.splitlines(True)
    if unit:
        lines = [piece[at : at + unit] for at in range(0, len(piece), unit)]
    wakes = writing == "wake" and not options.get("journal")
    if wakes:  # each line stands alone, so some of them tell for all
        lines = lines[:: len(lines) // _WAKES + 1]
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "log")
        for run in ([line] for line in lines) if wakes else [lines]:
            with salz.open(path, "a", flush_ms=None, **options) as log:
                for line in run:
                    log.write(line)
                    if writing != "open":
                        log.flush()
        salz.open(path, "a", **options | {"journal": False}).close()
        return os.path.getsize(path) * len(piece) / sum(map(len, lines))


def best(sizes: list[tuple[Options, int]], total: int) -> Options:
    """Return the options that take least RAM, of those that are as good as the best.

    A sample that the window holds whole cannot show that a smaller one would do.
    """
    enough = 1.02 * min(size for _, size in sizes) + _TRIVIAL
    good = [options for options, size in sizes if size <= enough]
    usual = [options for options in good if "window" not in options and total < _TELLING]
    return min(usual or good, key=lambda options: salz.memory(**options))


def spelled(options: Options) -> str:
    """Return options as they are written in a call."""
    return ", ".join(f"{name}={value!r}" for name, value in options.items()).replace("'", '"')
