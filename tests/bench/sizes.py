"""The figures that need no board: sizes, the paper's tables, flash wear and decoding speed."""

import time
from statistics import geometric_mean

import salz
import salz_host
from salz_host.device.generated import weather_log
from support import load, noise

from . import measure, peers, plots
from .markdown import spelled, table
from .paper import FILES, TABLES

ENCODERS = ("a1", "a2", "a3", "bt", "st")


def ours(link, options):
    def size(data):
        stream, _ = measure.compress(link, data, options)
        assert salz_host.decompress(stream) == data
        return len(stream)

    return size


def bits(logs, size):
    return [8 * size(data) / len(data) for data in logs.values()]


def on_logs(link, logs, others):
    """`others` are listed after the mean, and are no part of it."""
    a2 = {"algorithm": "a2", "format": "gzip", "lookahead": 256}
    settings = [{}, measure.SMALL, measure.LARGE, {"format": "gzip"}, a2]
    contestants = [(f"salz, {spelled(o)}", salz.memory(**o), ours(link, o)) for o in settings] + [
        ("tamp, its default", 1024, lambda data: peers.tamp_size(data, 10)),
        ("tamp, 4 KiB, lazy", 4096, lambda data: peers.tamp_size(data, 12, True)),
        ("heatshrink, 1 KiB window", 2048, lambda data: peers.heatshrink_size(data, 10)),
        ("zlib, 1 KiB, fixed codes, lazy", None, lambda data: peers.fixed_codes_size(data, 9)),
        ("zlib, 1 KiB, fixed codes, greedy", None, lambda data: peers.fixed_codes_size(data, 3)),
        ("`gzip -9`", None, peers.gzip_size),
    ]
    rows = []
    for name, ram, size in contestants:
        found = bits(logs, size)
        rows.append([name, ram, f"**{geometric_mean(found):.2f}**", *found, *bits(others, size)])
    return table(["Bits a byte", "RAM", "Mean", *logs, *others], rows)


def plot_size(link, logs, path):
    def curve(base, windows):
        settings = [base | {"window": window} for window in windows]
        return [(salz.memory(**o), geometric_mean(bits(logs, ours(link, o)))) for o in settings]

    def mean(size, *arguments):
        return geometric_mean(bits(logs, lambda data: size(data, *arguments)))

    curves = {
        "salz, sparse + dense": curve({}, (64, 256, 512, 1024, 2048, 3072, 6144, 16384)),
        "salz, A2 + LZSS": curve({"algorithm": "a2"}, (128, 256, 512, 1024, 2048, 4096)),
        "tamp, lazy": [(1 << n, mean(peers.tamp_size, n, True)) for n in range(8, 15)],
        "heatshrink": [(2 << n, mean(peers.heatshrink_size, n)) for n in range(8, 14)],
    }
    level = "gzip -9", mean(peers.gzip_size)
    plots.draw(path, curves, "Buffers (bytes), without code", "Bits a byte", level)


def paper_table(link, texts, sizes):
    rows, seconds = [], dict.fromkeys(ENCODERS, 0)
    for number, (name, data) in enumerate(texts.items()):
        row = [name]
        for encoder in ENCODERS:
            stream, usage = measure.compress(
                link, data, *measure.paper_encoder(link, encoder, *sizes)
            )
            assert salz_host.decompress_raw(stream, "lzss", *sizes) == data
            seconds[encoder] += usage.microseconds / 1e6
            printed = TABLES[sizes].get(encoder)
            row.append(
                f"{8 * len(stream) / len(data):.2f}"
                + (f" ({printed[number]:.2f})" if printed else "")
            )
        rows.append(row)
    memory = []
    for encoder in ENCODERS:
        options, maker = measure.paper_encoder(link, encoder, *sizes)
        link.run(f"import io\nlast = {maker}(io.BytesIO(), **{options!r})")
        memory.append(int(link.run("print(len(last._window) + 2 * len(last._index))")))
    rows += [["Seconds for all six", *seconds.values()], ["Bytes of memory", *memory]]
    return table([f"{sizes}", *map(str.upper, ENCODERS)], rows)


def tree_use(link, texts):
    inputs = {
        "a run of one byte": bytes(20_000),
        "random bytes": noise(20_000),
        **{name: texts[name] for name in FILES[:2]},
        "random bits, one a byte": bytes(byte & 1 for byte in noise(20_000)),
    }
    rows = []
    for name, data in inputs.items():
        measure.compress(link, data, *measure.paper_encoder(link, "st", 1024, 128))
        arrays = [salz.memory(algorithm=algorithm) for algorithm in ("a2", "a3")]
        rows.append([name, link.call("bytes_used"), *arrays])
    return table(["Bytes in use at (1024, 128)", "ST", "A1, A2", "A3"], rows)


def wear(link):
    load(link, "flash")
    policies = [{"flush_bytes": size} for size in (256, 1024)] + [{}, {"flush_bytes": None}]
    rows = [["`flush()` after each line", *link.call("wear", weather_log(65536), True, {})]]
    rows += [[spelled(o), *link.call("wear", weather_log(65536), False, o)] for o in policies]
    return table(["Policy", "Erases", "Bytes stored"], rows)


def decoding(link, logs):
    import tamp
    import tamp.decompressor

    def encoder(options):
        return lambda data: measure.compress(link, data, options)[0]

    codecs = {
        "salz, dense": (encoder({}), salz_host.decompress),
        "salz, A2 with LZSS": (encoder({"algorithm": "a2"}), salz_host.decompress),
        "`tamp.decompressor`": (tamp.compress, tamp.decompressor.decompress),
    }
    streams = {(name, log): codecs[name][0](logs[log]) for log in logs for name in codecs}
    times = {key: [] for key in streams}
    for _ in range(15):  # in turns, so that a busy spell on the host spoils no one figure
        for (name, log), stream in streams.items():
            start = time.process_time()
            codecs[name][1](stream)
            times[name, log].append(max(time.process_time() - start, 1e-6))
    rows = []
    for name in codecs:
        found = [round(len(logs[log]) / min(times[name, log]) / 1000) for log in logs]
        rows.append([name, round(geometric_mean(found)), *found])
    return table(["kB of output a second", "Mean", *logs], rows)
