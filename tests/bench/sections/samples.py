"""`format="samples"` on packed records, against dense, xz, FLAC and pcodec."""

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
# What programs make of a reading of 10 bits.
_FORMS = {
    "Raw": ("<H", lambda raw: raw),
    "Shifted left by 4": ("<H", lambda raw: raw << 4),
    "Shifted left by 6": ("<H", lambda raw: raw << 6),
    "`read_u16` of 10 bits": ("<H", lambda raw: packed.read_u16(raw, 10)),
    "`read_u16` of 12 bits": ("<H", lambda raw: packed.read_u16(raw, 12)),
    "Shifted left by 14": ("<i", lambda raw: raw << 14),
    "Divided by 100": ("<f", lambda raw: raw / 100),
    "Volts, rounded to 3 decimals": ("<f", lambda raw: round(raw * 3.3 / 1023, 3)),
    "Volts, unrounded": ("<f", lambda raw: raw * 3.3 / 1023),
}


def on_host(link, corpus):
    if corpus.harder:
        yield "samples harder", harder(link, corpus.harder)
        yield "samples forms", forms(link, pulse(corpus))
    yield "samples sizes", sizes(link, corpus.logs)
    yield "samples limits", limits(link)


def on_board(link, corpus):
    yield "samples speeds", speeds(link, corpus)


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


def pulse(corpus):
    (data,) = (data for row, data in corpus.harder if row["file"] == "ppg.bin")
    return [raw for (raw,) in struct.iter_unpack("<H", data)]


def _in_form(name, readings):
    layout, made = _FORMS[name]
    return layout, b"".join(struct.pack(layout, made(raw)) for raw in readings)


def harder(link, recordings):
    rows, of_integers = [], []
    for row, data in recordings:
        if (layout := row["record"]) != "-":
            ours = measure.size(link, data, options(layout))
            others = int(row["salz"]), peers.xz_size(data), int(row["flac"]), int(row["pcodec"])
            ratios = [ours / other for other in others]
            cells = (f"{size:,} ({ratio:.2f}×)" for size, ratio in zip(others, ratios, strict=True))
            rows.append([row["file"], f"`{layout}`", len(data), ours, *cells])
            if "f" not in layout:
                of_integers.append(ratios)
    means = (f"**{geometric_mean(column):.2f}×**" for column in zip(*of_integers, strict=True))
    rows.append(["**Mean of the integers**", None, None, None, *means])
    others = "At cd7f2fa (quoted)", "`xz -9e`", "FLAC (quoted)", "pcodec (quoted)"
    return table(["Bytes", "`record`", "Plain", "samples", *others], rows)


def forms(link, readings):
    inputs = {name: _in_form(name, readings) for name in _FORMS}
    layout, data = inputs["`read_u16` of 10 bits"]
    broken = bytearray(data)
    broken[1000::2000] = bytes(byte ^ 1 for byte in broken[1000::2000])
    inputs["`read_u16` of 10 bits, with one odd value in 1,000"] = layout, bytes(broken)
    found = {name: measure.size(link, data, options(form)) for name, (form, data) in inputs.items()}
    rows = [
        [name, f"`{layout}`", found[name], f"{found[name] / found['Raw']:.3f}×"]
        for name, (layout, _) in inputs.items()
    ]
    return table(["ppg.bin", "`record`", "Bytes", "Against raw"], rows)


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


def speeds(link, corpus):
    inputs = recordings(corpus.logs) | dict(list(generated().items())[:2])
    if corpus.harder:
        for name in "Raw", "`read_u16` of 10 bits":
            inputs[f"ppg.bin: {name}"] = _in_form(name, pulse(corpus))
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
