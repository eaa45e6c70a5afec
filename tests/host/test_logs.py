"""A log is one thing: open_log, salz cat, and what the other readers say of a part."""

import gzip
import json
import tracemalloc

import pandas
import pytest

import salz
import salz_host
from records import make_log, numbers, whole
from support import run_salz

HEADER = b"number,square,state\n"


@pytest.fixture
def log(tmp_path):
    make_log(tmp_path / "log.salz", max_bytes=14_000, flush_bytes=500, header=HEADER, journal=900)
    assert len(list(tmp_path.iterdir())) > 4
    return tmp_path / "log.salz"


def test_pandas_takes_a_whole_log(log):
    with salz_host.open_log(log, "rt") as file:
        assert list(pandas.read_csv(file)["number"]) == list(range(2000))


def test_the_commands_take_a_log_or_all_of_its_files(log):
    names = sorted(log.parent.iterdir())
    for arguments in ["cat", log], ["cat", *names], ["decompress", "-c", *names]:
        done = run_salz(*arguments)
        assert (done.returncode, done.stdout, done.stderr) == (0, whole(log), b"")
    assert len(json.loads(run_salz("info", "--json", *names).stdout)) == len(names)
    assert run_salz("decompress", *names).returncode == 0
    assert (log.parent / "log.000002").read_bytes().startswith(HEADER)


def test_what_reads_one_file_says_that_there_are_more(log):
    with pytest.warns(salz_host.PartWarning, match="open_log"), salz_host.open(log) as file:
        part = file.read()
    done = run_salz("decompress", "-c", log)
    assert (done.returncode, done.stdout) == (0, part) and b"salz cat" in done.stderr
    log.unlink()
    with pytest.raises(FileNotFoundError, match="open_log"):
        salz_host.open(log)


def test_the_oldest_parts_may_be_gone(log):
    log.unlink()
    data = whole(log)
    assert data.startswith(HEADER) and numbers(data[len(HEADER) :])[-1] == 1999


@pytest.mark.parametrize("content", [None, b"", b"junk"])
def test_a_lost_middle_part_is_named_and_all_else_is_given(log, content):
    part = log.with_name("log.salz.000001")
    lost = salz_host.decompress(part.read_bytes())[len(HEADER) :]
    expected = whole(log).replace(lost, b"")
    part.unlink() if content is None else part.write_bytes(content)
    done = run_salz("cat", log)
    assert (done.returncode, done.stdout) == (1, expected) and part.name in done.stderr.decode()
    lines = []
    with pytest.raises(salz_host.Error, match=part.name), salz_host.open_log(log) as file:
        lines += file
    with pytest.warns(salz_host.GapWarning), salz_host.open_log(log, gaps="warn") as file:
        assert file.read() == expected == b"".join(lines)


def test_a_log_that_is_not_there_is_an_error(tmp_path):
    with pytest.raises(FileNotFoundError):
        salz_host.open_log(tmp_path / "log.salz")
    assert run_salz("cat", tmp_path / "log.salz").returncode == 2


def test_memory_does_not_grow_with_the_log(tmp_path):
    stream = salz.compress(bytes(60_000))

    def peak(name, parts):
        for number in range(1, parts + 1):
            (tmp_path / f"{name}.{number:06}").write_bytes(stream * 3)
        tracemalloc.start()
        with salz_host.open_log(tmp_path / name) as file:
            assert sum(map(len, iter(lambda: file.read(50_000), b""))) == 180_000 * parts
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak("large", 40) < peak("small", 4) + 100_000


def test_odd_files_get_a_true_word(tmp_path):
    (tmp_path / "a.csv").write_bytes(b"1,2\n")
    said = run_salz("info", "a.csv", cwd=tmp_path).stdout
    assert b"not compressed by salz" in said and b"damaged" not in said
    assert b"--format gzip" in run_salz("compress", "a.csv", "-o", "a.gz", cwd=tmp_path).stderr
    assert salz_host.decompress(gzip.compress(b"x") + bytes(512)) == b"x"
    assert salz_host.recover(gzip.compress(b"x") + bytes(512) + b"junk").gaps
