"""Reads the header that begins a segment."""

import struct
from dataclasses import dataclass

from ..errors import ChecksumError, TruncatedError, VersionError
from .layouts import is_sound
from .source import Source

MAGIC = b"\xfeZ\r\n"
SIZE = 8
VERSION = 4

PLAIN = ("journal", "header", "mark")  # the formats whose data is stored as it is

_FORMATS = {0: "lzss", 1: "lz77", 2: "dense"}
_KINDS = {0: "journal", 1: "header", 2: "fields"}  # of version 2
_LOG_KINDS = {0: "journal", 4: "mark"}  # of version 3
_SAMPLES = b"\2\3", b"\4\3"  # its versions, each with its kind
_ALGORITHMS = {0: "a1", 1: "a2", 2: "a3", 3: "sparse"}


@dataclass(frozen=True)
class Header:
    """What a segment says of itself. gzip and zlib do not record the rest."""

    format: str
    window: int | None = None
    lookahead: int | None = None
    algorithm: str | None = None
    match: str | None = None
    version: int | None = None
    record: str | None = None


def size_of(data: bytes) -> int:
    """Return the size of the header that begins with `data`."""
    return SIZE + (data[7] if len(data) >= SIZE and data[4:6] in _SAMPLES else 0)


def bytes_at(source: Source, start: int) -> bytes:
    """Return the header at `start`, or as much of it as there is."""
    return source.get(start, size_of(source.get(start, SIZE)))


def parse(data: bytes) -> Header:
    """Read a header from `data`, which begins with as much of MAGIC as it has room for."""
    if len(data) < size_of(data):
        raise TruncatedError("the data ends inside a header")
    version, fields = data[4:6]
    sizes = int.from_bytes(data[6:8], "little")
    if version > VERSION:
        raise VersionError(
            f"the stream is format version {version}, and this salz reads up to {VERSION}: "
            "upgrade salz (or the header is damaged)"
        )
    if data[4:6] in _SAMPLES:
        record = data[SIZE : size_of(data)].decode("latin-1")
        if not data[6] or not is_sound(record):
            raise ChecksumError("a header is damaged")
        return Header("samples", data[6] * struct.calcsize(record), version=version, record=record)
    if version == 4:
        raise _unknown()
    if version == 3:
        if fields not in _LOG_KINDS:
            raise _unknown()
        return Header(_LOG_KINDS[fields], version=version)
    if version == 2:
        if fields not in _KINDS:
            raise _unknown()
        if _KINDS[fields] != "fields":
            return Header(_KINDS[fields], version=version)
        if sizes >> 9:
            raise _unknown()
        if not sizes:
            raise ChecksumError("a header is damaged")
        return Header("fields", (sizes + 1) * 64, version=version)
    if version == 0 or sizes >> 9 & 7 > 5:
        raise ChecksumError("a header is damaged")
    if fields & 3 not in _FORMATS or fields >> 6 or sizes >> 12:
        raise _unknown()
    return Header(
        format=_FORMATS[fields & 3],
        window=((sizes & 511) + 1) * 64,
        lookahead=8 << (sizes >> 9),
        algorithm=_ALGORITHMS.get(fields >> 2 & 7, "unknown"),
        match="first" if fields & 32 else "longest",
        version=version,
    )


def _unknown() -> VersionError:
    return VersionError(
        "the stream uses a feature that this salz does not know: "
        "upgrade salz (or the header is damaged)"
    )
