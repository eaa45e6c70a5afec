"""The speed of the host's decoders."""

import time
from statistics import geometric_mean

import salz_host

from .. import measure
from ..markdown import table


def on_host(link, corpus):
    yield "decoding", decoding(link, corpus.logs)


def decoding(link, logs):
    import tamp
    import tamp.decompressor

    def encoder(options):
        return lambda data: measure.compress(link, data, options)[0]

    codecs = {
        "salz, dense": (encoder({}), salz_host.decompress),
        "salz, fields": (encoder(measure.FIELDS), salz_host.decompress),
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
    ratios = (dense / fields for dense, fields in zip(rows[0][1:], rows[1][1:], strict=True))
    rows.append(["Time of fields, against dense", *(f"{ratio:.1f}×" for ratio in ratios)])
    return table(["kB of output a second", "Mean", *logs], rows)
