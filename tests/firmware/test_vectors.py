"""The same bytes come out everywhere, and what was stored still opens."""

import pytest

import salz
import salz_host
from packed import any_forms, any_layout, every_form
from records import numbers, whole
from support import PAIRS, ROOT, decode, encode
from vectors import MODELLED, RECORDS, SAMPLE, cases, mismatches


@pytest.mark.parametrize("pair", PAIRS + MODELLED, ids="-".join)
@pytest.mark.sampled
def test_cpython_gives_the_pinned_bytes_and_they_decode(pair):
    assert mismatches(None, [pair]) == []
    for _, pieces, options in cases(*pair):
        assert decode(encode(pieces, **options), **options) == b"".join(filter(None, pieces))


def test_viper_gives_the_pinned_bytes(unix):
    assert mismatches(unix, PAIRS + MODELLED) == []


@pytest.mark.parametrize("path", sorted(ROOT.glob("tests/streams/v*/*")), ids=lambda p: p.name)
def test_stored_streams_of_every_version_open_whole(path):
    assert salz_host.decompress(path.read_bytes()) == SAMPLE


def test_stored_records_open_whole_on_both_sides():
    stream = (ROOT / "tests" / "streams" / "records.salz").read_bytes()
    assert salz_host.decompress(stream) == RECORDS == salz.decompress(stream)


@pytest.mark.parametrize("version", [2, 4])
def test_stored_samples_of_many_layouts_open_whole_on_both_sides(unix, version):
    stream = (ROOT / "tests" / "streams" / f"layouts-v{version}.salz").read_bytes()
    data = b"".join(make(seed, 140)[1] for make in (any_layout, any_forms) for seed in range(6))
    unix.run("import salz")
    assert stream[4] == version
    assert salz_host.decompress(stream) == data == unix.call("salz.decompress", stream)


def test_stored_samples_of_every_form_open_whole_on_both_sides():
    stream = (ROOT / "tests" / "streams" / "forms.salz").read_bytes()
    data = b"".join(data for _, data in every_form())
    assert salz_host.decompress(stream) == data == salz.decompress(stream)


@pytest.mark.parametrize("path", sorted(ROOT.glob("tests/streams/logs/*")), ids=lambda p: p.name)
def test_stored_logs_of_every_version_open_whole(path):
    with salz_host.open_log(path / "log.salz") as log:
        assert log.read() == b"header\n" + SAMPLE


def test_a_stored_log_that_has_rotated_opens_on_both_sides():
    path = ROOT / "tests" / "streams" / "rotated" / "log.salz"
    header, _, data = whole(path).partition(b"\n")
    assert header == b"number,square,state" and numbers(data)[-1] == 259 and len(data) > 2000
    assert salz.open(str(path), "rb").read() == whole(path)


def test_lzss_bits_are_as_the_format_page_gives_them():
    # 0 01100001, 0 01100010, then 1 000001 011: distance 2, length 4.
    options = {"algorithm": "a2", "format": "lzss", "window": 64, "lookahead": 8}
    assert salz.compress(b"ababab", raw=True, **options).hex() == "3098a0b0"
