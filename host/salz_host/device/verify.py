"""Checks a board's output against its input, and against the host's own run of the encoder."""

import hashlib
import random
import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import IO, Any

import salz
from salz.settings import ALGORITHMS, FORMATS, Settings

from .. import reading
from ..decoder.source import chunks
from ..errors import Error
from ..raw import read_raw
from .generated import PACKED, packed_log, weather_log
from .link import Link
from .remote import RemoteCompressor, Usage

FLUSH = b""  # among the pieces of an input, asks for a flush


@dataclass(frozen=True)
class Verdict:
    usage: Usage
    compressed: int
    fault: str | None


def check(link: Link, pieces: Iterable[bytes], options: dict[str, Any]) -> Verdict:
    """Compress one input on both sides. Memory does not grow with its size."""
    original = hashlib.sha256()
    with tempfile.TemporaryFile() as theirs, tempfile.TemporaryFile() as ours:
        board = RemoteCompressor(link, theirs.write, options)
        host = salz.Compressor(ours, **options)
        for piece in pieces:
            for compressor in board, host:
                if piece == FLUSH:
                    compressor.flush()
                else:
                    compressor.write(piece)
            original.update(piece)
        board.close()
        host.close()
        compressed = theirs.tell()
        return Verdict(board.usage, compressed, _fault(theirs, ours, original.digest(), options))


def built_in(options: dict[str, Any]) -> Iterator[tuple[str, list[bytes], dict[str, Any]]]:
    """Yield (name, pieces, options). With no options, every algorithm and format has a turn."""
    log = weather_log(6000)
    yield "empty", [], options
    yield "one byte", [b"\x04"], options
    yield "every byte value", [bytes(range(256)) * 2], options
    yield "runs", [bytes(1500), b"\xff" * 700, b"ab" * 400], options
    yield "random", [random.Random(1).randbytes(2000)], options
    yield "generated log, flushed", [log[:1001], FLUSH, FLUSH, log[1001:], FLUSH], options
    if "record" in options:
        yield "generated records", [packed_log(300)], options
    if not options:
        for turn in range(max(len(ALGORITHMS), len(FORMATS))):
            algorithm, format = ALGORITHMS[turn % len(ALGORITHMS)], FORMATS[turn % len(FORMATS)]
            pair = {"algorithm": algorithm, "format": format, "window": 256}
            yield f"{algorithm} with {format}", [log[:700], FLUSH, log[700:1500]], pair
        odd = b"007,-0.0,+5,1e-3,nan,99999999,-123456789.5\r\n$GPZDA,1,2*4B\r\n\xff\0"
        yield "fields", [log[:1001], FLUSH, odd * 2, log[1001:3000]], {"format": "fields"}
        packed = packed_log(200)
        pieces = [packed[:1001], FLUSH, packed[1001:], odd]
        yield "samples", pieces, {"format": "samples", "record": PACKED}


def _fault(
    theirs: IO[bytes], ours: IO[bytes], digest: bytes, options: dict[str, Any]
) -> str | None:
    settings = Settings(**options)
    theirs.seek(0)
    try:
        if settings.raw:
            data = read_raw(theirs, settings.format, settings.window, settings.lookahead)
        else:
            data = chunks(reading.open(theirs))
        if _digest(data) != digest:
            return "the board's stream decodes to other data"
    except Error as error:
        return f"the board's stream does not decode: {error}"
    theirs.seek(0)
    ours.seek(0)
    if _digest(chunks(theirs)) != _digest(chunks(ours)):
        return "the board's stream decodes, but differs from the host's: run `salz deploy`"
    return None


def _digest(pieces: Iterable[bytes]) -> bytes:
    digest = hashlib.sha256()
    for piece in pieces:
        digest.update(piece)
    return digest.digest()
