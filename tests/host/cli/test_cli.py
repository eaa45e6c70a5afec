"""compress, decompress and info, run as a user runs them."""

import json
import os
import pty
import re
import subprocess
import sys

import pytest

import salz
from support import mixture, run_salz

DATA = mixture(3000, 5)
STREAM = salz.compress(DATA)


def listing(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_files_round_trip_and_are_kept(tmp_path):
    (tmp_path / "a b.csv").write_bytes(DATA)
    assert run_salz("compress", "a b.csv", cwd=tmp_path).returncode == 0
    (tmp_path / "a b.csv").rename(tmp_path / "old")
    assert run_salz("decompress", "a b.csv.salz", cwd=tmp_path).returncode == 0
    assert listing(tmp_path) == {"old": DATA, "a b.csv": DATA, "a b.csv.salz": STREAM}


def test_pipes_work_as_with_gzip():
    assert run_salz("compress", input=DATA).stdout == STREAM
    assert run_salz("decompress", "-", input=STREAM).stdout == DATA


def test_several_files_go_to_one_output_in_order(tmp_path):
    (tmp_path / "1").write_bytes(STREAM)
    (tmp_path / "2").write_bytes(salz.compress(b"end"))
    assert run_salz("decompress", "-c", "1", "2", cwd=tmp_path).stdout == DATA + b"end"


@pytest.mark.parametrize("command", ["compress", "decompress"])
def test_nothing_is_overwritten_without_force(tmp_path, command):
    before = {"in": STREAM, "out": b"precious"}
    for name, content in before.items():
        (tmp_path / name).write_bytes(content)
    for arguments, word in (["-o", "out"], b"--force"), (["-o", "in", "-f"], b"both input and"):
        done = run_salz(command, "in", *arguments, cwd=tmp_path)
        assert (done.returncode, listing(tmp_path)) == (2, before)
        assert word in done.stderr
    assert run_salz(command, "in", "-o", "out", "--force", cwd=tmp_path).returncode == 0
    assert (tmp_path / "out").read_bytes() != b"precious"


def test_unreadable_input_leaves_an_existing_output_alone(tmp_path):
    (tmp_path / "x.salz").write_bytes(b"plain text")
    (tmp_path / "x").write_bytes(b"precious")
    done = run_salz("decompress", "-f", "x.salz", cwd=tmp_path)
    assert done.returncode == 1 and b"not a salz" in done.stderr
    assert listing(tmp_path) == {"x.salz": b"plain text", "x": b"precious"}


def test_one_bad_file_does_not_stop_the_others(tmp_path):
    (tmp_path / "good.salz").write_bytes(STREAM)
    assert run_salz("decompress", "missing.salz", "good.salz", cwd=tmp_path).returncode == 2
    assert (tmp_path / "good").read_bytes() == DATA


@pytest.mark.parametrize(
    "arguments",
    [
        ["compress", "missing"],
        ["compress", "--window", "100"],
        ["compress", "-o", "no/folder/x"],
        ["decompress", "no-suffix"],
        ["info", "."],
    ],
    ids=" ".join,
)
def test_bad_usage_is_one_line_and_status_2(tmp_path, arguments):
    done = run_salz(*arguments, cwd=tmp_path)
    assert (done.returncode, len(done.stderr.splitlines()), listing(tmp_path)) == (2, 1, {})


def test_raw_streams_round_trip_with_their_options():
    options = ["--raw", "--format", "lz77", "--window", "128", "--match", "first"]
    stream = run_salz("compress", *options, input=DATA).stdout
    assert stream == salz.compress(DATA, raw=True, format="lz77", window=128, match="first")
    assert run_salz("decompress", *options, input=stream).stdout == DATA


def test_compressed_data_is_not_written_to_a_terminal():
    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "salz_host.cli", "compress"]
    done = subprocess.run(command, input=b"x", stdout=theirs, stderr=subprocess.PIPE, timeout=60)
    os.close(ours), os.close(theirs)
    assert done.returncode == 2 and b"terminal" in done.stderr


def test_a_reader_that_leaves_early_causes_no_message(tmp_path):
    (tmp_path / "big.salz").write_bytes(STREAM * 500)
    command = f'"{sys.executable}" -m salz_host.cli decompress -c big.salz | head -c 10'
    done = subprocess.run(command, shell=True, cwd=tmp_path, capture_output=True, timeout=60)
    assert (done.stdout, done.stderr) == (DATA[:10], b"")


def test_info_lists_segments_as_text_and_json():
    stream = salz.compress(DATA, algorithm="a3", format="lzss", window=256, restart=2000)
    report = json.loads(run_salz("info", "--json", "-", input=stream).stdout)
    assert (report["size"], report["compressed"], report["health"]) == (3000, len(stream), "closed")
    assert [(s["size"], s["algorithm"], s["window"], s["health"]) for s in report["segments"]] == [
        (2000, "a3", 256, "continued"),
        (1000, "a3", 256, "closed"),
    ]
    done = run_salz("info", "-", input=stream[:-1])
    assert done.returncode == 1
    assert b"continued" in done.stdout and b"gap: bytes" in done.stdout


def test_help_has_a_place_to_start_and_whole_summaries_in_the_order_of_use():
    said = run_salz("--help").stdout.decode()
    start, _, listed = said.partition("Commands:")
    summaries = re.findall(r"(?m)^  (\w+) +(.*(?:\n {3,}.*)*)", listed)
    assert [name for name, _ in summaries][:6] == "deploy verify ls sync export plot".split()
    assert len(summaries) == 14 and all(re.search(r"\w\.$", text) for _, text in summaries)
    assert "salz deploy --example" in start
    assert b"default is dense" in b" ".join(run_salz("compress", "--help").stdout.split())
