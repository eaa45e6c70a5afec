"""Runs that write to one folder at once."""

import concurrent.futures
import os
import subprocess
import sys
import time

import pytest

import pairs
from records import make_log, numbers, whole
from salz_host.archive import locked

HOLDER = """
import sys
from salz_host.archive import locked
with locked(sys.argv[1], print):
    print("held", flush=True)
    sys.stdin.read()
"""


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.sampled
def test_two_syncs_at_once_lose_nothing(unix, tmp_path, seed):
    pairs.run_pair(tmp_path, seed)


@pytest.mark.parametrize("command", [["sync"], ["pull", "log.salz", "--compressed"]])
def test_a_run_waits_with_its_board_untouched_until_the_other_is_killed(unix, tmp_path, command):
    board, kept = tmp_path / "board", tmp_path / "kept"
    board.mkdir(), kept.mkdir()
    make_log(board / "log.salz", [7])
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", HOLDER, kept], **pipes) as holder:
        assert holder.stdout.readline() == b"held\n"
        command = [sys.executable, "-m", "salz_host.cli", *command, "-p", "unix", "-o", kept]
        run = subprocess.Popen([*command, "--delete"], cwd=board, **pipes)
        assert b"Waiting for another salz" in run.stderr.readline()
        assert os.listdir(board) == ["log.salz"] and os.listdir(kept) == [".salz.lock"]
        holder.kill()
    run.communicate(timeout=300)
    assert run.returncode == 0 and numbers(whole(kept / "log.salz")) == [7]
    assert ".salz.lock" not in os.listdir(kept)


def test_removing_the_locks_file_lets_no_two_in(tmp_path):
    inside = []

    def enter(number):
        with locked(str(tmp_path), lambda: None):
            inside.append(number)
            time.sleep(0.001)
            alone = inside == [number]
            inside.remove(number)
        return alone

    with concurrent.futures.ThreadPoolExecutor(6) as pool:
        assert all(pool.map(enter, range(300), timeout=300))
    assert os.listdir(tmp_path) == []
