"""gzip and zlib output, read by decoders that are not ours."""

import gzip
import io
import shutil
import subprocess
import zlib

import pytest

import salz
import salz_host
from salz.settings import ALGORITHMS
from support import encode, load, mixture, noise, run_salz

DATA = mixture(3000, 9)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_pythons_modules_read_it(algorithm):
    assert gzip.decompress(salz.compress(DATA, algorithm=algorithm, format="gzip")) == DATA
    assert zlib.decompress(salz.compress(DATA, algorithm=algorithm, format="zlib")) == DATA
    bare = salz.compress(DATA, algorithm=algorithm, format="gzip", raw=True)
    assert zlib.decompress(bare, -15) == DATA


@pytest.mark.skipif(not shutil.which("gunzip"), reason="gunzip is not installed")
def test_gunzip_reads_it():
    stream = encode([DATA, None, DATA], format="gzip")
    assert subprocess.run("gunzip", input=stream, capture_output=True).stdout == DATA * 2


def test_every_length_and_distance_code(unix):
    far = noise(32_000)
    data = b"".join(noise(n, n) * 2 + b"," for n in range(1, 258)) + far
    data += b"".join(far[-back:][:9] for back in range(10, 30_000, 97))
    stream = encode([data], unix, algorithm="a2", format="gzip", window=32768, lookahead=256)
    assert gzip.decompress(stream) == data and len(stream) < 0.8 * len(data)


@pytest.mark.parametrize("size", [65535, 65536, 65537, 200_000])
@pytest.mark.sampled
def test_size_and_checksums_are_right_past_64_kib(unix, size):
    data = b"\xff" * size
    assert gzip.decompress(encode([data], unix, format="gzip")) == data
    assert zlib.decompress(encode([data], unix, format="zlib")) == data


@pytest.mark.parametrize("window, bits", [(64, 8), (256, 8), (320, 9), (3072, 12), (32768, 15)])
def test_the_zlib_header_names_the_window(window, bits):
    stream = salz.compress(DATA, format="zlib", window=window)
    assert stream[0] >> 4 == bits - 8
    assert zlib.decompress(stream, 0) == DATA


@pytest.mark.parametrize("format", ["gzip", "zlib"])
def test_a_flush_is_a_sync_flush(format):
    compressor = salz.Compressor(stream := io.BytesIO(), format=format)
    for end in range(100, 1700, 100):
        compressor.write(DATA[end - 100 : end])
        compressor.flush()
        assert stream.getvalue().endswith(b"\0\0\xff\xff")
        assert zlib.decompressobj(47).decompress(stream.getvalue()) == DATA[:end]
    unclosed = stream.getvalue()
    done = run_salz("decompress", input=unclosed + unclosed)
    assert (done.returncode, done.stdout) == (0, DATA[:1600] * 2)
    assert b"no checksum" in done.stderr
    with pytest.warns(salz_host.UncheckedWarning):
        assert salz_host.decompress(unclosed) == DATA[:1600]
    closed = salz.compress(b"sound", format=format)
    assert salz_host.recover(closed[:-1] + b"?" + closed + unclosed).data == b"sound"


def test_the_boards_own_deflateio_reads_it(device):
    load(device, "inflate")
    for format in "gzip", "zlib":
        stream = encode([DATA[:900], None, DATA[900:1500]], device, format=format, window=512)
        assert device.call("inflate", stream) == DATA[:1500]


def test_members_from_other_writers_are_read_in_order():
    inner = encode([b"x", None], format="gzip")[:-10] * 2  # holds what looks like an unclosed end
    stream = gzip.compress(DATA) + gzip.compress(inner, 0) + zlib.compress(DATA)
    assert salz_host.decompress(stream) == DATA + inner + DATA
