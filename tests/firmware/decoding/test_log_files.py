"""salz.open(path, "r") and tail read a whole log, even while it is being written."""

import io
import os
import random
from unittest import mock

import pytest

import salz
import salz_host
from records import line, make_log, numbers, whole
from salz.decoding import decoder
from support import ROOT, load, noise

HEADER = b"number,square,state\n"
WAYS = [
    {},
    {"max_bytes": 9000, "flush_bytes": 200},
    {"max_bytes": 9000, "journal": True, "header": HEADER, "flush_bytes": 100},
    {"format": "fields", "journal": 1500, "header": HEADER, "restart": 1000, "flush_bytes": 100},
    {"format": "gzip", "max_bytes": 20_000, "header": HEADER, "flush_bytes": 300},
    {"format": "zlib", "header": HEADER, "flush_bytes": 300},
    {"journal": True},
]


@pytest.fixture
def path(tmp_path):
    return str(tmp_path / "log.salz")


def lines_of(data):
    return io.BytesIO(data).readlines()


@pytest.mark.parametrize("options", WAYS, ids=str)
def test_a_log_reads_as_it_does_on_the_host(path, options):
    make_log(path, range(700), **options)
    make_log(path, range(700, 1000), **options | {"header": b"other\n"})
    make_log(path, range(1000, 1003), **options | {"header": b"other\n"})
    expected = lines_of(whole(path))
    assert list(salz.open(path, "rb")) == expected
    assert salz.open(path, "r").read() == b"".join(expected).decode()
    for count in 1, 3, 4, 10, 303, 304, 305, 5000:
        assert salz.tail(path, count) == expected[-count:], count
    assert salz.tail(path, 0) == []


@pytest.mark.parametrize("folder", sorted(ROOT.glob("tests/streams/logs/*")), ids=lambda p: p.name)
def test_stored_logs_read_as_they_do_on_the_host(folder):
    assert salz.open(str(folder / "log.salz"), "rb").read() == whole(folder / "log.salz")


def test_it_is_a_file(path):
    text = "°C €\n" * 400 + "no end"
    with salz.open(path) as log:
        log.write(text)
    for mode, plain in ("r", io.StringIO(text)), ("rb", io.BytesIO(text.encode())):
        rng = random.Random(0)
        with salz.open(path, mode) as file:
            for _ in range(900):
                name, count = rng.choice(("read", "readline")), rng.randrange(12)
                assert getattr(file, name)(count) == getattr(plain, name)(count)
            assert file.readlines() == plain.readlines()
        with pytest.raises(ValueError, match="closed"):
            file.read()
    assert salz.open(path, "rb").readinto(buffer := bytearray(4)) == 4 and buffer == "°C ".encode()
    assert salz.tail(path, 1) == [b"no end"] and salz.tail(path, 2, size=3) == [b"no ", b"end"]


@pytest.mark.parametrize("code", "BHId")
def test_readinto_fills_a_buffer_of_any_kind_with_bytes(unix, path, code):
    data = noise(3001)
    with salz.open(path, lines=False) as log:
        log.write(data)
    load(unix, "reading")
    assert unix.call("read_into_arrays", path, code) == (data, "TypeError")


def test_the_text_options_of_open_are_taken(path):
    options = {"encoding": "UTF-8", "newline": "", "buffering": 1}
    with salz.open(path, "w", **options) as log:
        log.write("°C\r\n")
    assert salz.open(path, "r", **options).read() == "°C\r\n"
    for mode in "ar":
        with pytest.raises(ValueError, match="encoding must be 'utf-8'"):
            salz.open(path, mode, encoding="latin-1")
    with pytest.raises(ValueError, match="'r', 'a' or 'w'.*'a\\+'.*second time with 'r'"):
        salz.open(path, "a+")


def test_c_code_takes_it_as_a_stream(device, tmp_path, request):
    load(device, "logger", "reading")
    if "board" not in request.node.name:
        device.run(f"import os\nos.chdir({str(tmp_path)!r})")
    assert device.call("as_a_file", "file.salz")[:2] == (1, 12)


def test_no_log_and_an_empty_log(path, tmp_path):
    for call in lambda: salz.open(path, "r"), lambda: salz.tail(path):
        with pytest.raises(FileNotFoundError):
            call()
    assert not list(tmp_path.iterdir())
    for options in {}, {"journal": True}:
        with salz.open(path, "w", **options):
            assert salz.open(path, "r").read() == "" and salz.tail(path) == []


@pytest.mark.parametrize("seed", range(24))
def test_a_reader_gets_the_log_as_it_was_however_the_writer_goes_on(path, seed):
    rng = random.Random(seed)
    options = {"journal": rng.choice((0, 700, 3000)), "flush_bytes": rng.choice((30, 400))}
    options |= rng.choice(({}, {"max_bytes": 12_000}, {"header": HEADER, "restart": 500}))
    count = rng.choice((60, 130, 400))
    with salz.open(path, **options) as log:
        log.write(b"".join(map(line, range(count))))
        log.flush()
        expected, found = whole(path), b""
        for text in salz.open(path, "rb"):
            found += text
            for _ in range(rng.choice((0, 0, 0, 1, 2))):
                log.write(line(count))
                log.flush()
                count += 1
        assert found == expected
        assert salz.tail(path, 5) == list(map(line, range(count - 5, count)))


def test_a_reader_that_rotation_overtakes_says_so_and_goes_on(path):
    options = {"max_bytes": 9000, "flush_bytes": 200}
    make_log(path, range(1000), **options)
    file = salz.open(path, "rb")
    first = file.readline()
    for start in range(1000, 9000, 50):
        if os.path.getsize(path) > 8:
            make_log(path, range(start, start + 50), **options)
    with pytest.raises(ValueError, match="rotation"):
        file.read()
    found = numbers(first + file.read())
    assert found == sorted(set(found)) and found[-1] == 999


@pytest.mark.parametrize("harm", ["missing", "empty", "damaged"])
def test_a_gap_is_named_and_reading_goes_on_past_it(path, tmp_path, harm):
    make_log(path, range(3000), max_bytes=20_000, flush_bytes=200)
    part = tmp_path / "log.salz.000001"
    data = part.read_bytes()
    part.write_bytes(data[:900] + b"?" + data[901:] if harm == "damaged" else b"")
    if harm == "missing":
        part.unlink()
    with pytest.warns(salz_host.GapWarning):
        expected = salz_host.open_log(path, gaps="warn").read()
    file, found = salz.open(path, "rb"), []
    with pytest.raises(ValueError, match=f"000001.*{harm}"):
        found.extend(file)
    assert b"".join(found) + file.read() == expected == salz.open(path, "rb", gaps="skip").read()
    assert salz.tail(path, 5) == lines_of(expected)[-5:]
    assert salz.tail(path, 9999, gaps="skip") == lines_of(expected)
    with pytest.raises(ValueError, match=harm):
        salz.tail(path, 9999)


def test_no_byte_of_a_large_damaged_block_is_given(path, tmp_path):
    stream = bytearray(salz.compress(noise(5000)))
    stream[-1] ^= 1
    (tmp_path / "log.salz").write_bytes(salz.compress(b"good\n") + stream)
    file = salz.open(path, "rb")
    assert file.read(9999) == b"good\n"
    for call in file.readline, lambda: salz.tail(path, 1):
        with pytest.raises(ValueError, match="checksum"):
            call()
    assert salz.tail(path, 1, gaps="skip") == [b"good\n"]


def test_tail_decodes_only_the_newest_segments(path):
    make_log(path, range(3000), restart=1000)
    real = decoder.Decoder.begin
    with mock.patch.object(decoder.Decoder, "begin", autospec=True, side_effect=real) as begin:
        assert salz.tail(path) == list(map(line, range(2990, 3000)))
    assert begin.call_count <= 2


@pytest.mark.long
def test_a_log_larger_than_the_heap_is_read_while_it_grows(device, tmp_path, request):
    load(device, "logger", "reading")
    if "board" not in request.node.name:
        device.run(f"import os\nos.chdir({str(tmp_path)!r})")
    options = {"format": "fields", "max_bytes": 24_000, "journal": 6000, "flush_bytes": 1000}
    device.patience = 600
    first, last, before, tail, logged, excess, files = device.call(
        "read_while_logging", "large.salz", options
    )
    assert (first, last, tail) == (0, before, logged) and excess > 0 and files > 2
