"""Bits a byte on the logs, beside the peers."""

from statistics import geometric_mean

import salz

from .. import measure, peers, plots
from ..markdown import spelled, table, with_mean
from ..page import DOCS


def on_host(link, corpus):
    yield "sizes", on_logs(link, corpus.logs, corpus.others)
    plot_size(link, corpus.logs, DOCS / "size.svg")


def ours(link, options):
    return lambda data: measure.size(link, data, options)


def bits(logs, size):
    return [8 * size(data) / len(data) for data in logs.values()]


def on_logs(link, logs, others):
    """`others` are listed after the mean, and are no part of it."""
    a2 = {"algorithm": "a2", "format": "gzip", "lookahead": 256}
    settings = [measure.FIELDS, measure.FIELDS | {"window": 512}]
    settings += [{}, measure.SMALL, measure.LARGE, {"format": "gzip"}, a2]
    contestants = [(f"salz, {spelled(o)}", salz.memory(**o), ours(link, o)) for o in settings] + [
        ("tamp, its default", 1024, lambda data: peers.tamp_size(data, 10)),
        ("tamp, 4 KiB, lazy", 4096, lambda data: peers.tamp_size(data, 12, True)),
        ("heatshrink, 1 KiB window", 2048, lambda data: peers.heatshrink_size(data, 10)),
        ("zlib, 1 KiB, fixed codes, lazy", None, lambda data: peers.fixed_codes_size(data, 9)),
        ("zlib, 1 KiB, fixed codes, greedy", None, lambda data: peers.fixed_codes_size(data, 3)),
        ("`gzip -9`", None, peers.gzip_size),
        ("`zstd -19`", None, peers.zstd_size),
        ("`xz -9e`", None, peers.xz_size),
    ]
    rows = []
    for name, ram, size in contestants:
        found = bits(logs, size)
        rows.append([name, ram, *with_mean(found), *bits(others, size)])
    return table(["Bits a byte", "RAM", "Mean", *logs, *others], rows)


def plot_size(link, logs, path):
    def curve(base, windows):
        settings = [base | {"window": window} for window in windows]
        return [(salz.memory(**o), geometric_mean(bits(logs, ours(link, o)))) for o in settings]

    def mean(size, *arguments):
        return geometric_mean(bits(logs, lambda data: size(data, *arguments)))

    curves = {
        "salz, sparse + dense": curve({}, (64, 256, 512, 1024, 2048, 3072, 6144, 16384)),
        "salz, fields": curve(measure.FIELDS, (128, 512, 1024, 2048, 4096, 8192)),
        "salz, A2 + LZSS": curve({"algorithm": "a2"}, (128, 256, 512, 1024, 2048, 4096)),
        "tamp, lazy": [(1 << n, mean(peers.tamp_size, n, True)) for n in range(8, 15)],
        "heatshrink": [(2 << n, mean(peers.heatshrink_size, n)) for n in range(8, 14)],
    }
    level = "gzip -9", mean(peers.gzip_size)
    plots.draw(path, curves, "Buffers (bytes), without code", "Bits a byte", level)
