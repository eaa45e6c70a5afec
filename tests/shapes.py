"""Seeded logs in the shapes that people write, and tables of awkward numbers."""

import datetime
import functools
import json
import operator
import random

ODD = [
    *"007 -0.0 -0 +5 1e-3 2E+05 nan -inf 0x1F 1,5 .5 5. - -- -.5 1.2.3 00.100 1_000".split(),
    *"99999999 100000000 -99999999 0.000000000000001 12.500000 1000000 4294967296".split(),
    *("", " 7", "123456789012345678901234567890", "0." + "9" * 40, "°C", "21.5°", "*4F", "\r"),
]


def _readings(rng):
    """Yield a time, and four quantities that drift."""
    now = datetime.datetime(2026, 3, 1)
    values = [21.5, 48.0, 1013.2, 3.9]
    steps = 0.03, 0.2, 0.05, 0.002
    while True:
        now += datetime.timedelta(seconds=10 + (rng.random() < 0.05))
        values = [value + rng.gauss(0, step) for value, step in zip(values, steps, strict=True)]
        yield now, *values


def _nmea(rng, now, heat, wet, air, volts):
    for body in (
        f"WIMDA,{air / 33.86:.4f},I,{air / 1000:.4f},B,{heat:.1f},C,,,{wet:.1f},,,",
        f"GPZDA,{now:%H%M%S}.00,{now:%d,%m,%Y},00,00",
    ):
        yield f"${body}*{functools.reduce(operator.xor, body.encode()):02X}\r\n"


def _interleaved(rng, now, heat, wet, air, volts):
    yield f"{now:%H:%M:%S} " + rng.choice(
        (
            f"INFO climate heat={heat:.2f} wet={wet:.1f}\n",
            f"INFO barometer {air:.2f} hPa\n",
            f"DEBUG battery at {volts:.3f} V, charging\n",
            f"WARN wifi rssi {rng.randint(-80, -70)} dBm, retrying\n",
        )
    )


def _json(rng, now, heat, wet, air, volts):
    record = {"time": now.isoformat(), "heat": round(heat, 2), "wet": round(wet, 1), "ok": True}
    yield json.dumps(record | {"volts": round(volts, 3)}) + "\n"


def _formatted(template):
    return lambda rng, *reading: [template.format(*reading)]


SHAPES = {
    "JSON lines": _json,
    "key=value": _formatted("t={:%H%M%S} heat={:.2f} wet={:.1f} air={:.1f} volts={:.3f}\n"),
    "NMEA": _nmea,
    "Interleaved kinds": _interleaved,
    "Quoted dates": _formatted('"{:%d %b %Y %H:%M:%S}",{:.2f},{:.1f},{:.2f},{:.3f}\r\n'),
    "Tabs": _formatted("{:%Y-%m-%d\t%H:%M:%S}\t{:.2f}\t{:.0f}\t{:.1f}\t{:.2f}\n"),
    "Semicolons, decimal commas": lambda rng, *reading: [
        "{:%d/%m/%Y %H:%M:%S};{:.2f};{:.1f};{:.2f};{:.3f}\n".format(*reading).replace(".", ",")
    ],
    "Padded columns": _formatted("{:%j %H:%M:%S} {:8.2f} {:7.1f} {:10.2f} {:7.3f}\n"),
}


def shaped(name, size, seed=0):
    """Return whole lines of that shape, of at least `size` bytes in all."""
    rng = random.Random(seed)
    data = bytearray()
    for reading in _readings(rng):
        if len(data) >= size:
            break
        data += "".join(SHAPES[name](rng, *reading)).encode()
    return bytes(data)


def table(seed, rows=40):
    """Return a table whose columns count, drift, hold still or turn odd, in seeded formats."""
    rng = random.Random(seed)
    forms = "%d", "%04d", "%.1f", "%.6f", "%08.3f", "%7.2f", "%+d", "%g", "%.17g", "%e", "%d000"

    def power(most):
        return 10 ** rng.randint(-3, most)

    columns = [
        [rng.choice(forms), rng.uniform(-1, 1) * power(11), power(7)]
        for _ in range(rng.choice((1, 2, 5, 20)))
    ]
    separator, end = rng.choice((",", ";", "\t", ", ", ":")), rng.choice(("\n", "\r\n", "\r", ";"))
    lines = []
    for _ in range(rows):
        for column in columns:
            column[1] += column[2] * rng.choice((0, 1, 1, rng.uniform(-9, 9)))
        cells = (rng.choice(ODD) if rng.random() < 0.08 else form % at for form, at, _ in columns)
        lines.append(separator.join(cells) + end)
    return "".join(lines).encode(rng.choice(("utf-8",) * 9 + ("utf-16",)))


def scramble(seed, size=700):
    """Return short periods and repeats, from a few of the bytes that numbers are made of."""
    rng = random.Random(seed)
    letters = rng.choice(b"01 019. 00019.-,\n a1 ab0,\n $1A*\r\n 000.5e-\n".split(b" "))
    data = bytearray()
    while len(data) < size:
        count, start = rng.choice((1, 3, 9, 20, 70)), rng.randrange(len(data) + 1)
        fresh = bytes(rng.choices(letters, k=rng.randint(1, 12)))
        period = (fresh * count)[:count]
        data += rng.choice((fresh, period, data[start : start + count], data[-count:]))
    return bytes(data)
