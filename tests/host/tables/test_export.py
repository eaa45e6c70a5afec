"""salz export."""

import gzip
import os
import struct
import sys
import tracemalloc
from pathlib import Path

import pandas
import pytest
from click.testing import CliRunner

import salz
from records import line, make_log
from salz_host.cli import main
from support import files_in, noise, write_files


def export(*arguments):
    return CliRunner().invoke(main, ["export", *arguments], catch_exceptions=False)


@pytest.fixture
def no_extra(monkeypatch):
    for name in "pandas", "pyarrow", "matplotlib":
        monkeypatch.setitem(sys.modules, name, None)


def test_a_card_comes_out_as_the_files_that_the_program_wrote(no_extra):
    litter = {"._a.csv.salz": b"\0\5\x16\7", ".Trashes/501/old.salz": salz.compress(b"old")}
    others = {"main.py": b"pass", "page.gz": gzip.compress(b"x"), "d/.x.incoming0": b"\xfeZ\r\n"}
    write_files(Path("card"), litter | others | {"d/raw.bin.salz": salz.compress(noise(500))})
    make_log("card/a.csv.salz", max_bytes=50_000, flush_bytes=500, header="n,m,s\n", journal=900)
    make_log("card/d/data.csv", [1])
    make_log("card/a.csv.gz", [2], format="gzip")
    before = files_in(Path("card"))
    assert export("card", "-o", "out").exit_code == 0
    assert files_in(Path("out")) == {
        "a.csv": line(2),
        "a-2.csv": b"n,m,s\n" + b"".join(map(line, range(2000))),
        "d/data.csv": line(1),
        "d/raw.bin": noise(500),
    }
    assert files_in(Path("card")) == before


def test_it_overwrites_only_by_force_and_never_a_log(boot):
    boot("1,2\n", path="data.csv"), boot("3,4\n")
    write_files(Path("out"), {"data.csv": b"mine"})
    done = export(".", "-o", "out")
    assert done.exit_code == 2 and "--force" in done.stderr
    assert files_in(Path("out")) == {"data.csv": b"mine", "log": b"3,4\n"}
    assert export(".", "-o", "out", "--force").exit_code == 0
    assert Path("out/data.csv").read_bytes() == b"1,2\n"
    before = Path("data.csv").read_bytes()
    for source, target in (".", "."), ("data.csv", "data.csv"):
        assert export(source, "-o", target, "--force").exit_code == 2
    assert Path("data.csv").read_bytes() == before


def test_a_damaged_log_is_named_and_the_others_are_written(boot):
    boot("1,2\n")
    Path("bad.salz").write_bytes(salz.compress(b"5,6\n")[:-2] + salz.compress(b"3,4\n"))
    done = export(".", "-o", "out")
    assert done.exit_code == 1 and "bad.salz: bytes 0 to" in done.stderr
    assert files_in(Path("out")) == {"bad": b"3,4\n", "log": b"1,2\n"}
    assert export("bad.salz", "-o", "bad.csv").exit_code == 1


@pytest.mark.parametrize("text", [b"a;b\r\n01;2,50\r\nnote\r\n3;4", b"\xb0C\n1\n", b"[a\n{b\n"])
def test_csv_whose_columns_never_change_is_copied_exactly(boot, no_extra, text):
    assert export(boot(text), "-o", "out.csv").exit_code == 0
    assert Path("out.csv").read_bytes() == text


def test_changing_columns_are_one_table_in_csv_and_the_bytes_otherwise(boot, no_extra):
    boot("1,21.50\n", header="time,celsius\n")
    boot("2,040,21.60\n", header="time,humidity,celsius\n")
    assert export("log.salz", "-o", "out.csv").exit_code == 0
    assert Path("out.csv").read_bytes() == b"time,celsius,humidity\n1,21.50,\n2,21.60,040\n"
    done = export("log.salz", "-o", "out.txt")
    assert done.exit_code == 0 and "header changes" in done.stderr
    assert Path("out.txt").read_text().splitlines()[2] == "time,humidity,celsius"


def test_samples_and_json_are_tables(boot):
    boot(struct.pack("<If", 1, 0.1), record="<If", header="ms,x\n")
    boot(struct.pack("<Ifh", 2, 0.2, 7), record="<Ifh", header="ms,x,y\n")
    boot('{"timestamp":820000000,"v":0.1}\n{"timestamp":820000001,"v":"off"}\n', path="j.salz")
    boot('{"t":1,"ns":1796083200000000001,"id":"007"}\n{"t":2}\n', path="k.salz")
    for log, text in [
        ("k.salz", "t,ns,id\n1,1796083200000000001,007\n2,,\n"),
        ("log.salz", "ms,x,y\n1,0.1,\n2,0.2,7\n"),
        ("j.salz", "timestamp,v\n820000000,0.1\n820000001,off\n"),
    ]:
        for target in "out.csv", "out.parquet":
            assert export(log, "-o", target, "-f").exit_code == 0
        assert Path("out.csv").read_text() == text
        assert pandas.read_parquet("out.parquet").to_csv(index=False, lineterminator="\n") == text


def test_what_cannot_be_a_table_leaves_no_file_and_names_the_remedy(boot):
    done = export(boot("a;b\n1;2,5\n"), "-o", "out.parquet")
    assert done.exit_code == 2 and "--decimal" in done.stderr and os.listdir() == ["log.salz"]
    assert export("log.salz", "-o", "out.parquet", "--decimal", ",").exit_code == 0
    assert pandas.read_parquet("out.parquet").b.tolist() == [2.5]
    boot(
        bytes(18), record="<Ih", journal=True, header="ms,x\n", path="other.salz", old_journal=True
    )
    assert "--record" in export("other.salz", "-o", "other.csv").stderr
    assert "has 2 logs" in export(".", "-o", "all.csv").stderr
    assert "No such file" in export("absent.salz", "-o", "out").stderr


@pytest.mark.parametrize("command", ["export log.salz -o x.parquet", "plot log.salz -o x.png"])
def test_without_the_extra_a_command_names_what_installs_it(boot, no_extra, command):
    boot("1,2\n")
    done = CliRunner().invoke(main, command)
    assert done.exit_code == 2 and "pip install '.[tables]'" in done.stderr


@pytest.mark.parametrize("target", ["out", "out.csv"])
def test_it_streams_in_constant_memory(target):
    member = gzip.compress(b"1," + b"7" * 2000 + b"\n")
    Path("log.gz").write_bytes(gzip.compress(b"a,b\n") + member * 5000)
    tracemalloc.start()
    try:
        assert export("log.gz", "-o", target).exit_code == 0
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 4_000_000 and os.path.getsize(target) > 10_000_000
