"""salz tune."""

import io
import re

import pytest

import salz
from salz_host.device import tune
from salz_host.device.generated import PACKED, packed_log, weather_log
from support import run_salz


@pytest.mark.parametrize("ram", [118, 600, 2048, 9216, 100_000])
def test_every_candidate_fits_and_none_repeats(ram):
    found = list(tune.candidates(ram))
    assert found and all(salz.memory(**options) <= ram for options in found)
    assert len({tune.spelled(options) for options in found}) == len(found) <= 16


def test_a_large_file_is_sampled():
    data = weather_log(400_000)
    assert tune.sample(io.BytesIO(data)) == [data[:65536], data[200_000:265_536]]
    assert tune.sample(io.BytesIO(data[:70_000])) == [data[:65536], data[65536:70_000]]


def test_it_ends_with_a_line_that_gives_the_ratio_it_promised(unix, tmp_path, monkeypatch):
    data = weather_log(9000)
    done = run_salz("tune", "-", "--ram", "3000", "--port", "unix", input=data)
    said = done.stdout.decode()
    assert done.returncode == 0 and "bytes/s" in said and "own code takes flash too" in said
    monkeypatch.chdir(tmp_path)
    exec(said.splitlines()[-1], space := {"salz": salz})
    with space["log"] as log:
        log.write(data)
    promised = float(re.search(r"will be ([\d.]+) times smaller", said)[1])
    assert len(data) / (tmp_path / "log.salz").stat().st_size == pytest.approx(promised, rel=0.05)


@pytest.mark.parametrize("data, ram, words", [(b"", 4000, b"empty"), (b"x", 50, b"at least 118")])
def test_hopeless_requests_say_why(data, ram, words):
    done = run_salz("tune", "-", "--ram", ram, input=data)
    assert done.returncode == 2 and words in done.stderr


@pytest.mark.parametrize("writing", ["flush", "wake"])
def test_it_measures_a_line_at_a_time_and_recommends_a_journal(tmp_path, writing):
    lines = weather_log(9000).splitlines(True)
    said = run_salz("tune", "-", "--writing", writing, input=b"".join(lines)).stdout.decode()
    assert "journal=True" in said.splitlines()[-1]
    options = eval(said.splitlines()[-1].replace('log = salz.open("log.salz", ', "dict("))
    path = str(tmp_path / "log")
    for run in [lines] if writing == "flush" else [[line] for line in lines]:
        with salz.open(path, **options | {"journal": False}) as log:
            for line in run:
                log.write(line)
                log.flush()
    promised = float(re.search(r"without, (\d+.\d)", said)[1])
    assert 9000 / (tmp_path / "log").stat().st_size == pytest.approx(promised, abs=0.11)


def test_it_spends_no_ram_on_a_trivial_gain():
    sizes = [({"window": 6144}, 395), ({}, 400), ({"window": 512}, 401)]
    assert tune.best(sizes, 1600) == {} and tune.best(sizes, 60_000) == {"window": 512}


def test_packed_records_are_tuned_compressed_and_described(tmp_path):
    (tmp_path / "a.bin").write_bytes(data := packed_log(400))
    said = run_salz("tune", "a.bin", "--record", PACKED, "--writing", "open", cwd=tmp_path).stdout
    assert b'"log.salz", format="samples", record="<Ihhf"' in said and b"(the defaults)" in said
    assert run_salz("compress", "a.bin", "--record", PACKED, cwd=tmp_path).returncode == 0
    assert b"record <Ihhf" in run_salz("info", "a.bin.salz", cwd=tmp_path).stdout
    assert run_salz("cat", "a.bin.salz", cwd=tmp_path).stdout == data
    for command in "tune", "compress":
        done = run_salz(command, "a.bin", "--record", "bI", cwd=tmp_path)
        assert done.returncode == 2 and b"write '<bI'" in done.stderr
