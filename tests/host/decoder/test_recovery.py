"""What the host makes of logs that are unclosed, damaged or mangled."""

import io

import pytest

import fuzz
import salz
import salz_host
from salz_host.decoder import source
from salz_host.device.generated import weather_log
from support import encode, noise, run_salz

DATA = weather_log(12_000)
RESTART = 3000
STREAM = salz.compress(DATA, restart=RESTART)
STARTS = [at for at in range(len(STREAM)) if STREAM.startswith(b"\xfeZ\r\n", at)]


def unclosed(data, tail=b""):
    compressor = salz.Compressor(stream := io.BytesIO())
    compressor.write(data)
    compressor.flush()
    compressor.write(tail)
    return stream.getvalue()


def test_a_log_that_was_never_closed_is_ordinary():
    done = run_salz("decompress", input=unclosed(DATA[:500]) + unclosed(DATA[500:900]))
    assert (done.returncode, done.stdout, done.stderr) == (0, DATA[:900], b"")


def test_bytes_never_flushed_are_left_out_with_a_note():
    done = run_salz("decompress", input=unclosed(b"kept", noise(900)))
    assert (done.returncode, done.stdout) == (0, b"kept") and b"never flushed" in done.stderr


def test_a_tail_torn_at_any_byte_costs_only_its_own_block():
    first, whole = unclosed(b"kept,"), encode([b"kept,", None, noise(600)])
    for size in range(len(first) + 1, len(whole)):
        data, gaps = salz_host.recover(whole[:size] + salz.compress(b"new"))
        assert data == b"kept,new"
        assert [(gap.start, gap.end, gap.position) for gap in gaps] == [(len(first), size, 5)]


def test_a_torn_checksum_that_the_next_header_completes_costs_nothing():
    data = next(d for n in range(9999) if unclosed(d := b"%d" % n).endswith(b"\xfe"))
    assert salz_host.recover(unclosed(data)[:-1] + salz.compress(b"new")).data == data + b"new"


@pytest.mark.parametrize(
    "spot", [b"\0" * 40, b"\xff" * 40, None], ids=["zeroed", "erased", "flipped"]
)
def test_one_spot_costs_one_restart_interval(spot):
    for segment, start in enumerate(STARTS):
        for at in start, start + 5, start + 8, start + 100:
            bad = spot or bytes([STREAM[at] ^ 4])
            data, gaps = salz_host.recover(STREAM[:at] + bad + STREAM[at + len(bad) :])
            assert data == DATA[: segment * RESTART] + DATA[(segment + 1) * RESTART :]
            assert [gap.position for gap in gaps] == [segment * RESTART]


def test_the_command_writes_what_it_can_names_each_gap_and_exits_1(tmp_path):
    (tmp_path / "x.salz").write_bytes(STREAM[30 : STARTS[2] + 20] + STREAM[STARTS[3] :])
    done = run_salz("decompress", tmp_path / "x.salz")
    assert done.returncode == 1
    assert (tmp_path / "x").read_bytes() == DATA[3000:6000] + DATA[9000:]
    first, second = done.stderr.decode().splitlines()
    assert "beginning is lost" in first and "at byte 3000 of the output" in second


@pytest.mark.parametrize(
    "unit",
    [
        STREAM[:8],
        STREAM[:8] + b"\xfb",
        (STREAM[:8] + b"\xfb").ljust(251, b"\xfb"),
        b"\x1f\x8b\x08\x08",
    ],
    ids=range(4),
)
def test_the_search_reads_each_byte_a_bounded_number_of_times(monkeypatch, unit):
    get, touched = source.Source.get, []

    def counted(self, offset, count):
        touched.append(len(data := get(self, offset, count)))
        return data

    monkeypatch.setattr(source.Source, "get", counted)
    monkeypatch.setattr("salz_host.decoder.scan.SAMPLE", 0)

    def work(copies):
        touched.clear()
        assert salz_host.recover(unit * copies + STREAM).data == DATA
        return sum(touched)

    assert work(800) < 5 * work(200)


@pytest.mark.parametrize(
    "mangle, cause",
    [
        (lambda z: z.replace(b"\r\n", b"\n"), "line ends"),
        (lambda z: z.replace(b"\n", b"\r\n"), "line ends"),
        (lambda z: z.replace(b"\r\n", b"\n").replace(b"\n", b"\r\n"), "line ends"),
        (lambda z: z.replace(b"\n", b"\r"), "line ends"),
        (lambda z: z.decode("latin-1").encode("utf-8"), "as text"),
        (lambda z: z.decode("cp437").encode("utf-8-sig"), "as text"),
        (lambda z: z.decode("utf-8", "replace").encode(), "as text"),
        (lambda z: z.decode("cp437").encode("utf-16"), "UTF-16"),
        (lambda z: z.decode("latin-1").encode("utf-16-be"), "UTF-16"),
        (lambda z: repr(z).encode(), "printed form"),
    ],
)
def test_a_mangled_file_gets_its_likely_cause(mangle, cause):
    with pytest.raises(salz_host.Error, match=cause):
        salz_host.decompress(mangle(salz.compress(DATA)))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.sampled
def test_a_short_fuzz(seed):
    assert fuzz.run(seed=seed, rounds=250) == 250
