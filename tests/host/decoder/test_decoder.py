"""The host decoder: its errors, its limits and its file interface."""

import csv
import io
import subprocess
import sys
import tracemalloc

import pytest

import salz
import salz_host
from salz.settings import FORMATS
from salz_host.device.generated import weather_log
from support import OWN_FORMATS, ROOT, encode, mixture

DATA = mixture(1200, 7)
STREAM = salz.compress(DATA)


def changed(stream, at, value):
    return stream[:at] + bytes([value]) + stream[at + 1 :]


@pytest.mark.parametrize(
    "stream, error",
    [
        (b"time,temperature\n", salz_host.NotSalzError),
        (changed(STREAM, 4, 2), salz_host.VersionError),
        (changed(STREAM, 4, 3), salz_host.VersionError),
        (changed(STREAM, 5, STREAM[5] | 64), salz_host.VersionError),
        (STREAM[:3], salz_host.TruncatedError),
        (STREAM[:-1], salz_host.TruncatedError),
        (STREAM[: 8 + 251], salz_host.TruncatedError),
        (STREAM[:-1] + bytes([STREAM[-1] ^ 1]), salz_host.ChecksumError),
        (STREAM + b"junk", salz_host.ChecksumError),
    ],
    ids=range(9),
)
def test_each_kind_of_fault_has_its_own_error(stream, error):
    with pytest.raises(salz_host.Error) as caught:
        salz_host.decompress(stream)
    assert type(caught.value) is error


@pytest.mark.parametrize("format", FORMATS)
def test_a_stream_cut_at_any_byte_is_truncated(format):
    stream = salz.compress(DATA, format=format)
    for size in range(2, len(stream)):
        with pytest.raises(salz_host.TruncatedError):
            salz_host.decompress(stream[:size])


@pytest.mark.filterwarnings("ignore::salz_host.UncheckedWarning")
@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.sampled
def test_a_flushed_stream_cut_or_altered_at_any_byte_never_gives_wrong_bytes(format):
    stream = encode([DATA[:500], None, DATA[500:]], format=format, window=256, restart=800)
    for at in range(len(stream)):
        for mask in 1, 0x10, 0xFF:
            try:
                assert salz_host.decompress(changed(stream, at, stream[at] ^ mask)) == DATA
            except salz_host.Error:
                pass
        assert salz_host.recover(stream[:at]).data in (b"", DATA[:500], DATA[:800])


@pytest.mark.parametrize("format", FORMATS)
def test_the_size_limit_is_exact(format):
    stream = salz.compress(DATA, format=format)
    assert salz_host.decompress(stream, max_size=len(DATA)) == DATA
    with pytest.raises(salz_host.LimitError, match="1199"):
        salz_host.decompress(stream, max_size=len(DATA) - 1)


def test_streams_of_any_settings_may_follow_each_other():
    streams = [salz.compress(DATA, format=format, window=128) for format in FORMATS]
    assert salz_host.decompress(b"".join(streams)) == DATA * len(FORMATS)
    assert salz_host.decompress(b"") == b""


@pytest.mark.parametrize("format", OWN_FORMATS)
@pytest.mark.sampled
def test_memory_does_not_grow_with_the_input(format):
    stream = salz.compress(bytes(60_000), format=format, lookahead=256)

    def peak(copies):
        file = salz_host.open(io.BytesIO(stream * copies))
        tracemalloc.start()
        try:
            assert sum(map(len, iter(lambda: file.read(50_000), b""))) == 60_000 * copies
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(200) < peak(20) + 150_000


def test_open_serves_csv_reader(tmp_path):
    text = weather_log(3000).rpartition(b"\n")[0]
    (tmp_path / "log.salz").write_bytes(salz.compress(text, restart=1000))
    with salz_host.open(tmp_path / "log.salz", "rt", newline="") as file:
        assert list(csv.reader(file)) == [line.split(",") for line in text.decode().split("\n")]
    with pytest.raises(ValueError, match="mode"):
        salz_host.open(tmp_path / "log.salz", "wb")


def test_open_gives_what_precedes_damage_and_then_keeps_raising():
    file = salz_host.open(io.BytesIO(STREAM + STREAM[:-2]))
    assert file.read(len(DATA)) == DATA
    for _ in range(2):
        with pytest.raises(salz_host.TruncatedError):
            file.read()


def test_the_decoder_needs_only_the_standard_library():
    code = "import sys, salz_host; sys.stdout.buffer.write(salz_host.open(sys.stdin.buffer).read())"
    done = subprocess.run(
        [sys.executable, "-S", "-c", code], input=STREAM, cwd=ROOT / "host", capture_output=True
    )
    assert done.stdout == DATA
