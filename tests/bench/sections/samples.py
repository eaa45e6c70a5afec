"""`format="samples"` on packed records, against dense."""

import struct
from statistics import geometric_mean

import packed
import salz
from support import noise

from .. import measure, peers
from ..markdown import table

_RECORDINGS = {"ecg.i16": "<12h"}  # the layouts of those that are packed already
_PACKINGS = {"int16": packed.as_int16, "mixed": packed.as_people_do, "floats": packed.as_floats}
_LAYOUTS = "<h", "<12h", "<Ihhh", "<Ifff", "<Qdd", "<64B"
_SIZE = 65536


def on_host(link, corpus):
    yield "samples sizes", sizes(link, corpus.logs)
    yield "samples limits", limits(link)


def on_board(link, corpus):
    yield "samples speeds", speeds(link, corpus.logs)


def options(layout):
    return {"format": "samples", "record": layout}


def recordings(logs):
    return {name: (layout, logs[name]) for name, layout in _RECORDINGS.items() if name in logs}


def generated():
    return {
        "Generated: an accelerometer": packed.shaken(),
        "Generated: slow floats, 2 decimals": packed.drifting("f", 2),
        "Generated: slow floats, unrounded": packed.drifting("f", 20),
        "Generated: slow doubles, 2 decimals": packed.drifting("d", 2),
    }


def sizes(link, logs):
    def row(name, layout, data):
        ours, dense = (measure.bits(link, data, chosen) for chosen in (options(layout), {}))
        xz = 8 * peers.xz_size(data) / len(data)
        return [name, f"`{layout}`", ours, dense, xz, ours / dense]

    rows = [row(name, *found) for name, found in recordings(logs).items()]
    tables = {name: data for name, data in logs.items() if name.endswith(".csv")}
    for way, pack in _PACKINGS.items() if tables else ():
        found = [row(f"{name} as {way}", *pack(data)) for name, data in tables.items()]
        means = map(geometric_mean, list(zip(*found, strict=True))[2:])
        rows += [*found, [f"**Mean as {way}**", None, *means]]
    rows += [row(name, *found) for name, found in generated().items()]
    rows = [[*cells, f"{ratio:.2f}×"] for *cells, ratio in rows]
    return table(["Bits a byte", "`record`", "samples", "dense", "`xz -9e`", "Against dense"], rows)


def limits(link):
    rows = []
    for layout in _LAYOUTS:
        chosen, size = options(layout), struct.calcsize(layout)
        count = _SIZE // size
        growth = measure.size(link, noise(size * count), chosen) / (size * count) - 1
        still = 8 * measure.size(link, noise(size) * count, chosen) / count
        stamped = None
        if layout[1] in "IQ":
            rest = noise(size - struct.calcsize(layout[:2]))
            times = range(1_700_000_000, 1_700_000_000 + 60 * count, 60)
            data = b"".join(struct.pack(layout[:2], time) + rest for time in times)
            stamped = 8 * measure.size(link, data, chosen) / count
        rows.append([f"`{layout}`", salz.memory(**chosen), f"{growth:.1%}", still, stamped])
    columns = ["Constant, bits a record", "With an even time stamp"]
    return table(["`record`", "Buffers", "Growth on random bytes", *columns], rows)


def speeds(link, logs):
    inputs = recordings(logs) | dict(list(generated().items())[:2])
    inputs["Random bytes"] = "<12h", noise(measure.TIMED)
    rows = []
    for name, (layout, data) in inputs.items():
        data = data[: measure.TIMED]
        link.reset()
        stream, usage = measure.compress(link, data, options(layout))
        decoding = measure.decoding_cycles(link, stream, data)
        ratio = f"{decoding / usage.cycles_per_byte:.2f}×"
        rows.append([name, f"`{layout}`", round(usage.cycles_per_byte), decoding, ratio])
    return table(["Cycles a byte", "`record`", "Encoding", "Decoding", "Against encoding"], rows)
