"""The fields encoder finds a better reference for a number, except in packets."""

import hashlib
import io
import random

import pytest

import salz
import salz_host
from salz.packets.packer import WINDOW, Primed
from support import CORPUS, cut_up, encode, needs_corpus

FIELDS = {"format": "fields"}
IDS = 256, 257, 300, 416, 512, 790, 1024, 1536


def frames(opening, ids=IDS, count=700):
    """Return lines of several kinds in random order. Each kind has values of its own."""
    rng = random.Random(0)
    values = {kind: [rng.randrange(5000) for _ in range(5)] for kind in ids}
    lines = []
    for number in range(count):
        kind = rng.choice(ids)
        values[kind][rng.randrange(5)] += rng.randint(-3, 3)
        time = 1_700_000 + 10 * number + rng.randrange(3)
        lines.append(opening.format(time=time, kind=kind) + ",".join(map(str, values[kind])) + "\n")
    return "".join(lines).encode()


def sweep(rng, channels, width):
    """Return a row whose channels take turns. Each moves little, from a level of its own."""
    row = [rng.randrange(-300, 300) for _ in range(channels)]
    while len(row) < width:
        row.append(row[-channels] + rng.randint(-2, 2))
    return row


def rows(channels=1, swept=0, fixed=0, count=40):
    """Return rows of `fixed` values that are like those above, and then `swept` that are not."""
    rng = random.Random(0)
    levels = [rng.randrange(3000) for _ in range(fixed)]
    lines = []
    for _ in range(count):
        row = [level + rng.randint(-2, 2) for level in levels]
        row += sweep(rng, channels, swept) if swept else []
        lines.append(",".join(map(str, row)) + "\n")
    return "".join(lines).encode()


def noisy_rows():
    rng = random.Random(0)
    lines = (",".join(str(round(rng.gauss(100, 20))) for _ in range(80)) for _ in range(60))
    return "".join(line + "\n" for line in lines).encode()


KINDS = {
    "first column": frames("{kind},{time},"),
    "second column": frames("{time},{kind},"),
    "third column": frames("{time},1,{kind},"),
    "one digit": frames("{time},{kind},", ids=range(1, 7)),
    "after a key": frames("time={time} id={kind} data="),
}
ROWS = {
    "spectrum": rows(swept=128),
    "I and Q": rows(channels=2, swept=128),
    "red, green and blue": rows(channels=3, swept=150),
    "longer than the window": rows(channels=2, swept=1000, count=6),
    "like the row above, and then not": rows(channels=2, swept=100, fixed=30),
    "like the row above throughout": rows(fixed=64, count=60),
}
OTHERS = {
    "thermal camera": rows(fixed=40, count=100),
    "narrow table": rows(fixed=5, count=800),
    "noise": noisy_rows(),
}
GAINING = KINDS | ROWS

# The most bytes for each recording: 0.85 of its size without looks, or 1.02 of it.
HARDER = {"can_decimal.csv": 7008, "csi.csv": 12778, "linescan.txt": 5921}
LOGS = {
    "battery.log": 961,
    "can.log": 7480,
    "ecg.i16": 29106,
    "gnss.ubx": 18154,
    "gps.nmea": 2129,
    "imu.csv": 13771,
    "solar.csv": 16410,
    "vehicle.jsonl": 2129,
    "weather.csv": 14834,
}

# Of the packets that `packets_of` makes. They are part of the format, and never change.
PACKET_DIGESTS = {
    "second column": "a50437043d84266979529670394bfba4",
    "one digit": "aaf867e57947c01441af15e329140653",
    "I and Q": "49cbc86734af8b00b664e389d8ec8153",
    "like the row above, and then not": "5ce00269432633ec783fe1506d11947e",
}


def ratio(data, link):
    """Return the size of a stream, over that of the data as a primer: with no looks or frame."""
    return len(encode([data], link, window=WINDOW, **FIELDS)) / len(Primed(data).sink.getvalue())


@pytest.mark.parametrize("name", KINDS)
def test_a_line_whose_kind_is_a_number_is_told_against_its_like(unix, name):
    assert ratio(KINDS[name], unix) < 0.7


@pytest.mark.parametrize("name", ROWS)
def test_a_wide_row_is_told_against_the_better_of_itself_and_the_row_above(unix, name):
    assert ratio(ROWS[name], unix) < 0.85


@pytest.mark.parametrize("name", OTHERS)
def test_where_nothing_is_better_than_the_row_above_nothing_is_lost(unix, name):
    assert ratio(OTHERS[name], unix) < 1.02


def test_the_looks_begin_again_after_a_long_time_without_gain(unix):
    plain, mixed = rows(fixed=7, count=1200), frames("{time},{kind},", count=1500)
    together, *apart = (len(encode([d], unix, **FIELDS)) for d in (plain + mixed, plain, mixed))
    assert together < 1.25 * sum(apart)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", GAINING)
@pytest.mark.sampled
def test_both_decoders_follow_with_flushes_small_windows_and_restarts(unix, name, seed):
    rng = random.Random(f"{name} {seed}")
    options = FIELDS | {
        "window": (128, 512, 4096)[seed],
        "lookahead": rng.choice((64, 128, 256)),
        "restart": rng.choice((1500, 65536)),
    }
    data = GAINING[name][:6000]
    pieces = cut_up(data, seed, flushes=rng.choice((0.02, 0.3)))
    stream = encode(pieces, **options)
    assert salz_host.decompress(stream) == data == salz.decompress(stream)
    assert encode(pieces, unix, **options) == stream


@pytest.mark.parametrize("name", ["one digit", "I and Q"])
def test_output_depends_neither_on_the_writes_nor_on_earlier_streams(name):
    data = GAINING[name][:4000]
    stream = salz.compress(data, **FIELDS)
    assert encode(cut_up(data, 0, flushes=0), **FIELDS) == stream
    compressor = salz.Compressor(io.BytesIO(), **FIELDS)
    compressor.write(data)
    compressor.reset(again := io.BytesIO())
    with compressor:
        compressor.write(data)
    assert again.getvalue() == stream


def packets_of(data):
    """Return a primer, and a packet for each few of the records that follow it."""
    primer = data[: data.index(b"\n", 3000) + 1]
    records = data[len(primer) : 6000].splitlines(True)
    packer = salz.Packer(primer, 1000)
    packets = {}
    for first in range(0, len(records), 4):
        assert all(map(packer.add, records[first : first + 4]))
        packets[packer.take()] = b"".join(records[first : first + 4])
    return primer, packets


@pytest.mark.parametrize("name", PACKET_DIGESTS)
def test_packets_keep_their_bytes(name):
    primer, packets = packets_of(GAINING[name])
    assert hashlib.sha256(b"".join(packets)).hexdigest()[:32] == PACKET_DIGESTS[name]
    packet, records = packets.popitem()
    assert salz_host.unpack(packet, primer) == records == salz.unpack(packet, primer)


@needs_corpus
@pytest.mark.parametrize("folder, limits", [("harder", HARDER), ("logs", LOGS)])
def test_the_shared_recordings_come_back_within_their_sizes(unix, folder, limits):
    for name, limit in limits.items():
        data = (CORPUS / folder / name).read_bytes()
        stream = encode([data], unix, **FIELDS)
        assert len(stream) <= limit and salz_host.decompress(stream) == data, name
