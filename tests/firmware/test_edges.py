"""The cases that broke other small compressors."""

import io

import pytest

import salz
from salz.settings import ALGORITHMS, FORMATS
from salz_host.device.generated import weather_log
from support import OWN_FORMATS, PAIRS, cut_up, decode, encode, feed, mixture, noise

every_pair = pytest.mark.parametrize("algorithm, format", PAIRS)


@every_pair
@pytest.mark.parametrize("match", ["longest", "first"])
@pytest.mark.parametrize("raw", [False, True])
@pytest.mark.sampled
def test_0_to_16_bytes_at_every_setting(algorithm, format, match, raw):
    for window in 64, 256, 1088, 32768:
        for lookahead in [size for size in (8, 16, 32, 64, 128, 256) if size <= window]:
            options = dict(algorithm=algorithm, format=format, match=match, raw=raw)
            options.update(window=window, lookahead=lookahead)
            compressor = salz.Compressor(io.BytesIO(), **options)
            for size in range(17):
                data = b"\0\0\0\0abcab\0abcabc"[:size]
                compressor.reset(stream := io.BytesIO())
                feed(compressor, [data])
                assert decode(stream.getvalue(), **options) == data


@every_pair
@pytest.mark.parametrize("window", [64, 256])
@pytest.mark.parametrize("offset", [-1, 0, 1])
@pytest.mark.sampled
def test_repeats_at_the_edge_of_the_window(algorithm, format, window, offset):
    data = noise(window + offset) * 5
    options = dict(algorithm=algorithm, format=format, window=window, lookahead=16)
    assert decode(salz.compress(data, **options)) == data  # it refuses a distance past the window


@every_pair
@pytest.mark.parametrize("raw", [False, True])
def test_ending_and_flushing_at_every_bit_alignment(algorithm, format, raw):
    options = dict(algorithm=algorithm, format=format, window=64, lookahead=8, raw=raw)
    for count in range(17):
        data = b"aaaaaaa" + bytes(range(200, 200 + count))
        assert decode(encode([data], **options), **options) == data
        assert decode(encode([data, None, data], **options), **options) == data * 2


@pytest.mark.parametrize("format", OWN_FORMATS)
@pytest.mark.sampled
def test_ending_at_every_place_around_a_chunk_boundary(format):
    for size in range(60, 290):
        data = noise(size)
        assert decode(encode([data, None, data[:3]], format=format, window=64)) == data + data[:3]


@every_pair
@pytest.mark.sampled
def test_output_does_not_depend_on_how_input_is_split(algorithm, format):
    options = dict(algorithm=algorithm, format=format, window=64, lookahead=16)
    data = mixture(150, 3)
    whole = salz.compress(data, **options)
    for at in range(len(data) + 1):
        assert encode([data[:at], data[at:]], **options) == whole
    data = mixture(1500, 4)
    options.update(window=256, lookahead=64, restart=600)
    whole = salz.compress(data, **options)
    assert encode([bytes([byte]) for byte in data], **options) == whole
    assert encode(cut_up(data, 4, flushes=0), **options) == whole


# A1 and A3 sort the whole window for each look-ahead, so they take one format each.
@pytest.mark.parametrize(
    "algorithm, format",
    [("a1", "lzss"), ("a3", "lz77"), *(pair for pair in PAIRS if pair[0] in ("a2", "sparse"))],
)
@pytest.mark.sampled
def test_the_largest_window_still_matches_past_65536_bytes(unix, algorithm, format):
    data = noise(30_000) * 3
    options = dict(algorithm=algorithm, format=format, window=32768, lookahead=256)
    stream = encode([data], unix, restart=1 << 20, **options)
    assert decode(stream) == data
    once = encode([data[:30_000]], unix, **options)
    assert len(stream) < 1.1 * len(once)


@every_pair
@pytest.mark.sampled
def test_long_runs_and_short_periods_shrink(algorithm, format):
    data = bytes(3000) + b"\xff" * 3000 + b"abc" * 1000
    stream = salz.compress(data, algorithm=algorithm, format=format, window=256, lookahead=128)
    assert decode(stream) == data
    assert len(stream) < 450


@every_pair
@pytest.mark.sampled
def test_viper_and_cpython_agree_on_seeded_input(unix, algorithm, format):
    for seed, (window, lookahead) in enumerate([(64, 8), (192, 64), (512, 256)]):
        options = dict(algorithm=algorithm, format=format, window=window, lookahead=lookahead)
        pieces = cut_up(mixture(3000, seed) + noise(600), seed)
        assert encode(pieces, unix, **options) == encode(pieces, **options)


# Bits for a byte of input at worst, as docs/settings.md gives them, at (1024, 128).
WORST = {"lzss": 9, "lz77": 25, "dense": 8 * 1.04, "gzip": 9, "zlib": 9}


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.sampled
def test_random_data_stays_within_the_worst_case(algorithm, format):
    data = noise(3000)
    stream = salz.compress(data, algorithm=algorithm, format=format, window=1024, lookahead=128)
    assert decode(stream) == data
    assert len(data) < len(stream) <= len(data) * WORST[format] / 8 * 251 / 250 + 20


@pytest.mark.parametrize("format", OWN_FORMATS)
@pytest.mark.sampled
def test_framing_adds_at_most_one_percent_to_a_64_kb_log(format):
    data = weather_log(65_000)
    framed, raw = (len(salz.compress(data, format=format, raw=raw)) for raw in (False, True))
    assert raw < framed <= raw * 1.01


@pytest.mark.parametrize("algorithm", ["sparse", "a2"])
def test_random_data_grows_by_at_most_4_percent_under_dense(unix, algorithm):
    data = noise(100_000)
    assert len(encode([data], unix, algorithm=algorithm, format="dense")) <= 1.04 * len(data)


@pytest.mark.parametrize("format", OWN_FORMATS)
@pytest.mark.parametrize("width", [8, 20, 1000])
def test_a_flush_keeps_the_history_and_costs_at_most_8_bytes(format, width):
    lines = [line[-width:] for line in weather_log(8000).splitlines(True)]
    flushed = encode([piece for line in lines for piece in (line, None)], format=format)
    assert decode(flushed) == b"".join(lines)
    # This counts the match that a flush cuts in two as well, and an lz77 token is 3.5 bytes.
    most = 9 if format == "lz77" else 8
    assert len(flushed) - len(encode(lines, format=format)) <= most * len(lines)


@pytest.mark.parametrize("format", FORMATS)
def test_idle_flushes_write_nothing(format):
    once = encode([b"data", None], format=format)
    assert encode([None, None, b"data", None, None, b"", None], format=format) == once


@pytest.mark.parametrize("format, bits", [("lzss", 12), ("lz77", 31), ("gzip", 9), ("zlib", 9)])
def test_the_widest_tokens_stay_within_the_worst_case(unix, format, bits):
    data = bytes(byte | 128 for byte in noise(40_000))  # mostly matches of two bytes, far back
    stream = encode([data], unix, algorithm="a2", format=format, window=32768, lookahead=256)
    assert decode(stream) == data
    assert len(data) < len(stream) <= len(data) * bits / 8 * 251 / 250 + 21


@pytest.mark.parametrize("unit", [b"21.5,ok\n", b"hello world ", b"abcdefg", noise(50)])
def test_a_short_input_compresses_from_its_first_repeat(unit):
    assert len(salz.compress(unit * 20)) < 3 * len(unit) + 50
