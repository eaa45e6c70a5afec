"""The Compressor's cycles on a board, beside the peers."""

import base64
import random
from statistics import geometric_mean

from salz_host.device.deploy import put
from support import load, noise

from .. import measure, plots
from ..markdown import spelled, table
from ..page import DOCS

_PEERS = {
    "tamp's C module, 1 KiB": ("tamp_1k_cycles", 1024),
    "tamp's C module, 4 KiB": ("tamp_4k_cycles", 4096),
    "MicroPython's deflate, 1 KiB": ("deflate_1k_cycles", 1024),
}


def on_board(link, corpus):
    logs, others = corpus.logs, corpus.others
    cycles = peer_cycles(link, logs | others, corpus.recorded, corpus.tamp)
    yield "speeds", on_logs(link, logs, others, cycles)
    plot_speed(link, logs, cycles, DOCS / "speed.svg")
    yield "hard inputs", hard_inputs(link, corpus.prose)
    yield "longest writes", longest_writes(link, next(reversed(logs.values())))
    yield "index", index_builds(link, corpus.prose)


def _each(link, files, options, maker=measure.SALZ):
    link.reset()
    return [measure.cycles(link, data, options, maker) for data in files.values()]


def peer_cycles(link, files, recorded, tamp):
    """Return each peer's (window, cycles for each file): measured if there is a tamp.mpy."""
    found = {
        f"{name} (quoted)": (window, [int(recorded[file][column]) for file in files])
        for name, (column, window) in _PEERS.items()
        if set(files) <= set(recorded)
    }
    if tamp:
        link.load("install")
        put(link, "bench_tamp.mpy", tamp.read_bytes(), lambda count: None)
        for bits in 10, 12:
            found.pop(f"tamp's C module, {1 << bits - 10} KiB (quoted)", None)
            cycles = _each(link, files, {"window": bits}, "__import__('bench_tamp').Compressor")
            found[f"tamp's C module, {1 << bits - 10} KiB"] = 1 << bits, cycles
        link.run("import os\nos.remove('bench_tamp.mpy')")
    return found


def on_logs(link, logs, others, peers):
    files = logs | others
    settings = [{}, measure.FIELDS, measure.SMALL, measure.LARGE, {"format": "gzip"}]
    found = {f"salz, {spelled(options)}": _each(link, files, options) for options in settings}
    found |= {name: cycles for name, (_, cycles) in peers.items()}
    rows = [
        [name, f"**{geometric_mean(cycles[: len(logs)]):,.0f}**", *cycles]
        for name, cycles in found.items()
    ]
    return table(["Cycles a byte", "Mean", *files], rows)


def plot_speed(link, logs, peers, path):
    def curve(base, windows):
        return [(w, geometric_mean(_each(link, logs, base | {"window": w}))) for w in windows]

    curves = {
        "salz, sparse + dense": curve({}, (256, 1024, 4096, 16384)),
        "salz, fields": curve(measure.FIELDS, (256, 1024, 4096)),
        "salz, A2 + LZSS": curve({"algorithm": "a2"}, (256, 1024, 4096)),
    }
    for name, (window, cycles) in peers.items():
        point = window, geometric_mean(cycles[: len(logs)])
        curves.setdefault(name.partition(",")[0], []).append(point)
    plots.draw(path, curves, "Window (bytes)", "Cycles a byte")


def hard_inputs(link, text):
    size = 5000
    inputs = {
        "Text": text[:size],
        "Ten times as much": text[:size] * 10,
        "A run": bytes(size),
        "Period 2": b"ab" * (size // 2),
        "Period 7": (b"abcdefg" * size)[:size],
        "Random": noise(size),
    }
    rows = []
    for algorithm in "a1", "a2", "a3", "sparse":
        link.reset()
        used = [
            measure.compress(link, data, {"algorithm": algorithm})[1] for data in inputs.values()
        ]
        rows.append([algorithm, *(round(usage.cycles_per_byte) for usage in used)])
    return table(["Cycles a byte", *inputs], rows)


def longest_writes(link, log):
    size = 66_560  # past a restart
    inputs = {
        "A log": (log * (size // len(log) + 1))[:size],
        "Random bytes": noise(size),
        "Random digits and commas": bytes(random.Random(0).choices(b"0123456789,,,,,,", k=size)),
        "Random `0` and `,`": bytes(random.Random(0).choices(b"0,", k=size)),
    }
    link.reset()
    load(link, "timing")
    rows = []
    for name, data in inputs.items():
        link.call("start_writes")
        pieces = (base64.b64encode(data[at : at + 1536]) for at in range(0, size, 1536))
        rows.append([name, max(link.call("longest_write", piece) for piece in pieces) / 1000])
    return table(["Longest 64-byte `write`, defaults", "ms"], rows)


def index_builds(link, text):
    link.reset()
    load(link, "timing")
    inputs = {"Text": text[:16384], "A run of one byte": bytes(16384)}
    rows = [[n, link.call("index_build", base64.b64encode(d)) // 1000] for n, d in inputs.items()]
    return table(["`Index` of 16 KiB", "ms to build"], rows)
