"""A seeded fuzz of the host decoder. A long run: `python tests/fuzz.py SECONDS [SEED FORMAT]`."""

import contextlib
import faulthandler
import itertools
import random
import sys
import time
import warnings

import salz_host
from packed import any_forms
from salz_host.device.generated import packed_log
from shapes import table
from support import FORMATS, encode, mixture

_BLOCK = 120
MODELS = [{"format": "fields"}] + [{"format": "samples", "record": r} for r in ("<Ihhf", ">bd4se")]
_ALL = [{"format": format} for format in FORMATS] + MODELS


def logs(only=None):
    """Return streams, and every block that one of them holds."""
    streams, blocks = [], set()
    chosen = [options for options in _ALL if only in (None, options["format"])]
    for seed, options in enumerate(chosen * max(2, 12 // len(chosen))):
        data = mixture(8 * _BLOCK, seed)
        if seed % 3 == 2:
            data = (table(seed) + data)[: len(data)]
        elif "record" in options and seed % 4 == 3:
            record, readings = any_forms(seed, len(data))
            data, options = readings[: len(data)], options | {"record": record}
        elif "record" in options and seed % 4:
            data = packed_log(8 * _BLOCK // 12, seed)
        pieces = [data[at : at + _BLOCK] for at in range(0, len(data), _BLOCK)]
        blocks.update(pieces)
        format = options["format"]
        options = options | {"restart": 3 * _BLOCK}
        if "record" not in options:
            options["window"] = 64 << seed % 3 + (format == "fields")
        if format in ("gzip", "zlib"):  # a member for each block, as salz.open writes them
            streams.append(b"".join(encode([piece], **options) for piece in pieces))
        else:
            flushed = [item for piece in pieces for item in (piece, None)]
            streams.append(encode(flushed if seed < len(chosen) or seed % 2 else pieces, **options))
    return streams, blocks


def mutate(rng, streams):
    data = bytearray(b"".join(rng.choices(streams, k=rng.randint(1, 2))))
    for _ in range(rng.choice((1, 1, 2, 6))):
        at, size = rng.randrange(len(data) + 1), rng.choice((1, 1, 2, 9, 70, 400))
        other = rng.choice(streams)
        start = rng.randrange(len(other))
        data[at : at + rng.choice((0, size, size, 9999))] = rng.choice(
            (
                bytes(byte ^ 1 << rng.randrange(8) for byte in data[at : at + size]),
                rng.randbytes(size),
                bytes([rng.choice((0, 251, 255))]) * size,
                other[start : start + size],
                other[:size],
                b"",
            )
        )
    return bytes(data)


def run(seed, rounds=None, seconds=None, only=None):
    """Return the rounds done. Any wrong byte or foreign exception fails, and a hang exits."""
    streams, blocks = logs(only)
    deadline = seconds and time.monotonic() + seconds
    for turn in itertools.count():
        if turn == rounds or deadline and time.monotonic() > deadline:
            faulthandler.cancel_dump_traceback_later()
            return turn
        if not turn % 100:
            faulthandler.dump_traceback_later(120, exit=True, file=sys.__stderr__)
        stream = mutate(random.Random(f"{seed} {turn}"), streams)
        with warnings.catch_warnings(record=True) as warned:
            warnings.simplefilter("always")
            data, gaps = salz_host.recover(stream)
        if warned:  # damage that looks like a sync flush: the data is not given as verified
            print(f"round {turn}: {warned[0].message}")
            continue
        for at in range(0, len(data), _BLOCK):
            assert data[at : at + _BLOCK] in blocks, f"seed {seed}, round {turn}"
        with contextlib.suppress(salz_host.Error):
            assert salz_host.decompress(stream) == data and not gaps


if __name__ == "__main__":
    seed = int(sys.argv[2]) if len(sys.argv) > 2 else 0
    print(run(seed, None, float(sys.argv[1]), *sys.argv[3:4]), "rounds, no failure")
