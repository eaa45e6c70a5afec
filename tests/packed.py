"""Binary records: made from a CSV's rows, generated, and in seeded layouts."""

import csv
import io
import math
import random
import struct


def columns(text):
    """Return a CSV's columns of numbers, less the first, which is the time."""
    rows = list(csv.reader(io.StringIO(text.decode())))[1:]
    return [[float(cell or 0) for cell in column] for column in list(zip(*rows, strict=True))[1:]]


def _scaled(column, bits, most=6):
    """Return the column in the finest power of ten, up to 10^-most, that fits so many bits."""
    largest = max(map(abs, column)) or 1
    scale = 10 ** min(math.floor(math.log10((2 ** (bits - 1) - 1) / largest)), most)
    return [round(value * scale) for value in column]


def _pack(layout, fields):
    return layout, b"".join(struct.pack(layout, *row) for row in zip(*fields, strict=True))


def as_int16(text):
    found = columns(text)
    return _pack(f"<{len(found)}h", [_scaled(column, 16) for column in found])


def as_people_do(text):
    """A time stamp in seconds, and then fields of 16, 16, 32 and 8 bits in turn."""
    found = columns(text)
    codes = ("hhib" * len(found))[: len(found)]
    bits = [8 * struct.calcsize(code) for code in codes]
    times = range(1_700_000_000, 1_700_000_000 + 60 * len(found[0]), 60)
    return _pack("<I" + codes, [times, *map(_scaled, found, bits, [3] * len(found))])


def as_floats(text):
    found = columns(text)
    return _pack(f"<{len(found)}f", found)


def drifting(code, decimals, count=1500, seed=0):
    """Return a time stamp and three floats that change slowly, rounded to so many decimals."""
    rng = random.Random(seed)
    fields = [range(0, 1000 * count, 1000)]
    for value, step in (21.5, 0.02), (48.0, 0.1), (1013.2, 0.03):
        fields.append([round(value := value + rng.gauss(0, step), decimals) for _ in range(count)])
    return _pack("<I" + code * 3, fields)


def shaken(count=3000, seed=0):
    """Return an accelerometer's records: a time stamp that jitters, and three axes that ring."""
    rng = random.Random(seed)
    fields = [[10_000 * turn + rng.randrange(40) for turn in range(count)]]
    for level, pace in (0, 0.11), (300, 0.07), (16384, 0.11):
        fields.append(
            [round(level + 900 * math.sin(pace * turn) + rng.gauss(0, 12)) for turn in range(count)]
        )
    return _pack("<Ihhh", fields)


def any_layout(seed, count=40):
    """Return a seeded layout, and records whose fields step, wrap, hold still or are noise."""
    rng = random.Random(seed)
    order = rng.choice("<>!")
    codes = [
        rng.choice([*"bBhHiIlLqQefdfdx?c", "5s", "3h", "2d"]) for _ in range(rng.randint(1, 7))
    ]
    data = [bytearray() for _ in range(count)]
    for code in codes:
        size = struct.calcsize(order + code)
        value, way = rng.choice((0, -3, rng.getrandbits(8 * size))), rng.randrange(5)
        step = rng.getrandbits(rng.randint(1, 8 * size))
        for record in data:
            value += (0, step, rng.randint(-2, 2) * step, rng.randint(-step, step), 1)[way]
            value += rng.choice((0,) * 12 + (1, rng.getrandbits(8 * size)))
            record += (value % 256**size).to_bytes(size, "little" if order == "<" else "big")
    return order + "".join(codes), b"".join(data)


def read_u16(raw, bits):
    """What `ADC.read_u16()` makes of a reading that has so many bits."""
    return raw << 16 - bits | raw >> 2 * bits - 16


def _in_some_form(rng, code, order):
    """Return a function that packs a reading in a seeded form."""
    if code == "f":
        scale = rng.choice((1, 2, 10, 16, 100, 1000, 16384, 10**6, 3))
        return lambda reading: struct.pack(order + "f", -(reading / scale))  # 0 gives minus zero
    size = struct.calcsize(order + code)
    width = min(8 * size, 16)
    shift, has_echo = rng.randrange(1, width), rng.random() < 0.4
    low = rng.choice((0, rng.getrandbits(shift)))

    def pack(reading):
        value = (reading << shift) % 256**size
        value |= value % 2**width >> width - shift if has_echo else low
        return value.to_bytes(size, "little" if order == "<" else "big")

    return pack


def any_forms(seed, count=60):
    """Return a seeded layout, and readings that are shifted or scaled, with odd values between."""
    rng = random.Random(seed)
    order = rng.choice("<>")
    codes = rng.choices("bBhHHiILfffq", k=rng.randint(1, 5))
    data = [bytearray() for _ in range(count)]
    for code in codes:
        pack = _in_some_form(rng, code, order)
        reading = rng.choice((0, -5, 2**22 - 9, rng.getrandbits(rng.randint(1, 22))))
        step, oddness = rng.choice((1, 3, 40, 5000, 40000)), rng.choice((0, 0.02, 0.1))
        for record in data:
            reading += rng.randint(-step, step)
            if rng.random() < oddness / 4:
                pack = _in_some_form(rng, code, order)
            field = pack(reading)
            record += rng.randbytes(len(field)) if rng.random() < oddness else field
    return order + "".join(codes), b"".join(data)


def every_form():
    """Yield layouts and records. Between them they take each scale, shift and echo."""
    readings = [turn * turn // 4 - 30 for turn in range(24)]
    for scale in [2**power for power in range(15)] + [10**power for power in range(1, 7)]:
        yield "<f", b"".join(struct.pack("<f", reading / scale) for reading in readings)
    readings += [40_000, -40_000]  # which reach the upper lane
    for shift in range(1, 16):
        shifted = [reading << shift for reading in readings]
        yield ">2l", b"".join(struct.pack(">2l", n, n | n % 65536 >> 16 - shift) for n in shifted)
