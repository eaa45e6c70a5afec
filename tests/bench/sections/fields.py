"""`format="fields"` on other shapes of log, and at its worst."""

import random

from shapes import SHAPES, shaped
from support import noise

from .. import measure, peers
from ..markdown import table, with_mean
from ..measure import FIELDS

_SIZE = 65536
_SHORT = 5000


def on_host(link, corpus):
    if corpus.harder:
        yield "fields harder", harder(link, corpus.harder)
    yield "fields shapes", other_shapes(link)
    yield "fields worst sizes", worst_sizes(link)


def on_board(link, corpus):
    yield "fields worst speeds", worst_speeds(link)


def harder(link, recordings):
    rows = []
    for row, data in recordings:
        if row["record"] == "-":
            ours, before, xz = (
                measure.size(link, data, FIELDS),
                int(row["salz"]),
                peers.xz_size(data),
            )
            ratios = (f"{ours / other:.2f}×" for other in (before, xz))
            rows.append([row["file"], len(data), ours, before, xz, *ratios])
    columns = ["fields", "At cd7f2fa (quoted)", "`xz -9e`", "Against cd7f2fa", "Against xz"]
    return table(["Bytes", "Plain", *columns], rows)


def other_shapes(link):
    logs = [shaped(name, _SIZE) for name in SHAPES]
    sizes = {
        "fields": lambda data: measure.size(link, data, FIELDS),
        "dense": lambda data: measure.size(link, data, {}),
        "tamp, 4 KiB, lazy": lambda data: peers.tamp_size(data, 12, True),
        "`gzip -9`": peers.gzip_size,
        "`zstd -19`": peers.zstd_size,
        "`xz -9e`": peers.xz_size,
    }
    columns = [with_mean([8 * size(log) / len(log) for log in logs]) for size in sizes.values()]
    return table(["Bits a byte", *sizes], zip(["Mean", *SHAPES], *columns, strict=True))


def hard_inputs(size):
    def drawn(letters):
        return bytes(random.Random(0).choices(letters, k=size))

    return {
        "A run of one letter": b"a" * size,
        "A run of `0,`": b"0," * (size // 2),
        "Random bytes": noise(size),
        "A line that never ends: a table without its line ends": (
            shaped("Tabs", size).replace(b"\n", b"\t")[:size]
        ),
        "A number that never ends: random digits": drawn(b"0123456789"),
        "Random digits, commas and line ends": drawn(b"0123456789,,,,,\n"),
    }


def _short_and_long():
    short, long = hard_inputs(_SHORT), hard_inputs(10 * _SHORT)
    return [(name, short[name], long[name]) for name in short]


def worst_sizes(link):
    rows = []
    for name, *inputs in _short_and_long():
        cases = [(inputs[0], FIELDS), (inputs[1], FIELDS), (inputs[1], {})]
        rows.append([name, *(f"{measure.size(link, d, o) / len(d):.1%}" for d, o in cases)])
    columns = [f"{_SHORT:,} bytes", f"{10 * _SHORT:,} bytes", f"dense, {10 * _SHORT:,} bytes"]
    return table(["Size, of the input's", *columns], rows)


def worst_speeds(link):
    rows = []
    for name, *inputs in _short_and_long():
        link.reset()
        short, long = (measure.compress(link, data, FIELDS)[1] for data in inputs)
        cycles = round(short.cycles_per_byte), round(long.cycles_per_byte)
        rows.append([name, *cycles, f"{long.microseconds / short.microseconds:.1f}×"])
    return table(["Cycles a byte", f"{_SHORT:,} bytes", f"{10 * _SHORT:,} bytes", "Time"], rows)
