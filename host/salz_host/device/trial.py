"""Has a board run pinned vectors through a package, before that is installed."""

import zlib
from collections.abc import Container, Iterator
from typing import Any

import salz

from .generated import PACKED, packed_log, weather_log
from .link import BoardError, Link, RemoteError

_PATIENCE = 30.0  # seconds for a vector, which takes a board less than one
_ODD = b"007,-0.0,+5,nan,99999999,-123456789.5\r\n$GPZDA,1,2*4B\r\nword,Word,\xff\0\n"
INPUTS = {"text": weather_log(1000) + _ODD * 2 + bytes(100), "records": packed_log(80) + _ODD}

# Each stream's options, by the features that it needs. The windows are small, so that they slide.
_STREAMS: dict[str, dict[str, Any]] = {
    "fields": {"format": "fields", "window": 256},
    "samples": {"format": "samples", "record": PACKED},
    "dense": {"format": "dense", "window": 256},
    "gzip": {"format": "gzip", "window": 256},
    "zlib": {"format": "zlib", "window": 256},
    "lzss": {"algorithm": "sparse", "format": "lzss", "window": 256},
    "a1": {"algorithm": "a1", "format": "lzss", "window": 128},
    "a2": {"algorithm": "a2", "format": "lz77", "window": 128},
    "a3": {"algorithm": "a3", "format": "lzss", "window": 128},
    "a2 dense": {"algorithm": "a2", "format": "dense", "window": 128},
}
_READ = "fields", "samples", "dense", "a1", "a2"  # one for each decoder, and for lz77
# The CRC of each one's output.
PINS = {
    "samples": 0x3E15DD45,
    "fields": 0x0A7D9A46,
    "dense": 0xC4E425B2,
    "gzip": 0xE1DAC91D,
    "zlib": 0xB8D9CFB3,
    "a1": 0xA581F435,
    "a2": 0x7092FBC6,
    "a3": 0x98A63EF1,
    "lzss": 0x6C077660,
    "a2 dense": 0xFA57A8D3,
    "packets": 0x726463B1,
    "search": 0x319A3584,
}


class TrialFailed(Exception):
    """The message says what the board did. Its memory may be spoilt, so connect to it anew."""


def run_trial(link: Link, folder: str, features: Container[str]) -> None:
    """Try these features of the package `folder`/salz. The board may be reset meanwhile."""
    try:
        with link.brisk(_PATIENCE):
            _begin(link, folder)
            for name, call, expected in vectors(features):
                if _result(link, folder, call) != expected:
                    raise TrialFailed(f"{name} gave the wrong bytes")
            link.call("end_trial")
    except RemoteError as error:
        raise TrialFailed(str(error)) from None
    except BoardError:
        raise TrialFailed("the board crashed, or stopped answering") from None


def _begin(link: Link, folder: str) -> None:
    link.load("trial")
    link.call("trial.update", INPUTS)
    link.call("begin_trial", folder)


def _result(link: Link, folder: str, call: tuple[Any, ...]) -> object:
    """A small board cannot hold the code of all features, and only a reset frees it everywhere."""
    try:
        return link.call(*call)
    except RemoteError as error:
        if error.kind != "MemoryError":
            raise
    link.reset()
    _begin(link, folder)
    return link.call(*call)


def vectors(features: Container[str]) -> Iterator[tuple[str, tuple[Any, ...], int]]:
    """Yield each one's name, the agent's function for it with its arguments, and the result."""
    for name, options in _STREAMS.items():
        input = "records" if "record" in options else "text"
        if all(feature in features for feature in name.split()):
            yield name, ("try_writing", input, options), PINS[name]
        if "reading" in features and name in _READ:
            stream = salz.compress(INPUTS[input], **options)
            yield f"reading {name}", ("try_reading", stream), zlib.crc32(INPUTS[input])
    for name, function in ("packets", "try_packet"), ("search", "try_search"):
        if name in features:
            yield name, (function,), PINS[name]
