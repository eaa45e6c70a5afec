"""A field that is shifted, echoed or scaled costs what its reading does, and always comes back."""

import math
import random
import struct
from statistics import geometric_mean

import pytest

import packed
import salz
import salz_host
from support import CORPUS, cut_up, encode, needs_corpus

_RANDOM = random.Random(0)
# Ten bits each: a pulse with some noise.
RAW = [round(512 + 400 * math.sin(turn / 9) + _RANDOM.gauss(0, 3)) for turn in range(8000)]
SCALES = [2**power for power in range(15)] + [10**power for power in range(1, 7)]


def pack(record, values):
    return b"".join(struct.pack(record, value) for value in values)


def size(unix, record, data):
    """Return the size of the stream, once both sides have decoded it."""
    stream = encode([data], unix, format="samples", record=record)
    unix.run("import salz")
    assert salz_host.decompress(stream) == data == unix.call("salz.decompress", stream)
    return len(stream)


@pytest.mark.parametrize(
    "record, made",
    [
        ("<H", lambda raw: raw << 6),
        (">h", lambda raw: raw - 512 << 4),
        ("<H", lambda raw: raw << 2 | 0b10),  # with status bits
        ("<H", lambda raw: packed.read_u16(raw, 10)),
        (">H", lambda raw: packed.read_u16(raw + 1500, 12)),
        ("<I", lambda raw: packed.read_u16(raw, 10)),
        ("<i", lambda raw: raw - 512 << 8),
        (">i", lambda raw: raw - 512 << 14),
        ("<f", lambda raw: (raw - 512) / 100),
        (">f", lambda raw: (raw + 100_000) / 100),
        ("<f", lambda raw: raw / 16),
    ],
)
def test_a_field_costs_little_more_than_its_reading(unix, record, made):
    plain = "<i" if record[1] in "iI" else "<h"
    most = 1.03 * size(unix, plain, pack(plain, RAW))
    assert size(unix, record, pack(record, map(made, RAW))) < most


@pytest.mark.parametrize(
    "record, made, odd",
    [
        ("<H", lambda raw: packed.read_u16(raw, 10), 12345),
        ("<h", lambda raw: raw << 4, -1),
        ("<f", lambda raw: raw / 10, math.nan),
        ("<f", lambda raw: raw / 10, math.pi),
    ],
)
def test_an_odd_value_comes_back_and_its_field_takes_up_the_form_again(unix, record, made, odd):
    values = list(map(made, RAW))
    even = size(unix, record, pack(record, values))
    values[500::1000] = [odd] * 8
    assert size(unix, record, pack(record, values)) < even + 8 * 60


def test_rounded_volts_cost_no_more_than_unrounded_ones(unix):
    rng = random.Random(0)
    volts = [round(rng.gauss(2000, 3)) * 3.3 / 4095 for _ in range(4000)]
    rounded = [round(value, 4) for value in volts]
    assert size(unix, "<f", pack("<f", rounded)) < 1.02 * size(unix, "<f", pack("<f", volts))


@pytest.mark.parametrize("scale", SCALES)
@pytest.mark.sampled
def test_a_float_next_to_a_readings_is_not_taken_for_it(unix, scale):
    """Each stretch proves the scale, passes a power of 2, and then misses by the least it can."""
    data = bytearray()
    starts = [round(scale * 2.0**power) for power in range(-20, 23)]
    for turn, start in enumerate(start for start in starts if 0 < start <= 2**22):
        data += pack("<f", [(-1) ** turn * (start + step) / scale for step in range(-20, 5)])
        data += struct.pack("<I", int.from_bytes(data[-4:], "little") + (1 if turn % 3 else -1))
    assert size(unix, "<f", bytes(data)) < len(data)


@pytest.mark.parametrize("first", range(0, 250, 50))
@pytest.mark.sampled
def test_any_forms_come_back_with_flushes_at_any_byte(unix, first):
    unix.run("import salz")
    for seed in range(first, first + 50):
        rng = random.Random(seed)
        record, data = packed.any_forms(seed, rng.choice((60, 60, 300)))
        options = {"format": "samples", "record": record, "restart": rng.choice((500, 65536))}
        options["window"] = rng.choice((None, 1))
        pieces = cut_up(data, seed, flushes=seed % 3 / 4)
        stream = encode(pieces, **options)
        assert salz_host.decompress(stream) == data == salz.decompress(stream), seed
        assert encode(pieces, unix, **options) == stream, seed
        assert unix.call("salz.decompress", stream) == data, seed


@pytest.mark.parametrize("record", ["<128H", "<64f", "<256B"])
def test_every_field_of_the_largest_record_may_take_and_lose_its_form_at_once(record):
    count = int(record[1:-1])
    values = [turn / 10 if "f" in record else turn << 2 for turn in range(15)] + [255, 1, 4]
    values += [math.pi, math.e] if "f" in record else []
    data = b"".join(struct.pack(record, *[value] * count) for value in values)
    stream = salz.compress(data, format="samples", record=record)
    assert salz_host.decompress(stream) == data == salz.decompress(stream)


@needs_corpus
def test_the_harder_recordings_are_smaller_than_under_flac(unix):
    rows = [line.split("\t") for line in (CORPUS / "harder.tsv").read_text().splitlines()[1:]]
    ratios = [
        len(
            encode([(CORPUS / "harder" / name).read_bytes()], unix, format="samples", record=record)
        )
        / int(flac)
        for name, record, _, _, _, flac, _ in rows
        if record != "-" and "f" not in record
    ]
    assert len(ratios) == 5 and geometric_mean(ratios) < 0.95
