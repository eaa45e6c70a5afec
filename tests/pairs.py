"""Two boards sync into one folder at once. `python tests/pairs.py 200` runs so many pairs."""

import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from records import make_log, numbers, whole

RECORDS = range(0, 300), range(1000, 1300)


def run_pair(folder, seed):
    """Tell whether one run had to wait. Each board is the unix port, in a folder of its own."""
    command = [sys.executable, "-m", "salz_host.cli", "sync", "--delete", "--port", "unix"]
    boards, archive = [folder / "one", folder / "two"], folder / "archive"
    for board, records in zip(boards, RECORDS, strict=True):
        board.mkdir()
        make_log(board / "log.salz", records)
    runs = []
    for board in boards:
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        runs.append(subprocess.Popen([*command, "-o", archive], cwd=board, **pipes))
        time.sleep(random.Random(seed).uniform(0, 0.05))
    said = b"".join(run.communicate(timeout=300)[0] for run in runs)
    assert [run.returncode for run in runs] == [0, 0], said
    one, two = map(list, RECORDS)
    assert numbers(whole(archive / "log.salz")) in (one + two, two + one)
    assert [os.listdir(board) for board in boards] == [[], []]
    assert sorted(os.listdir(archive)) == [".log.salz.sync", "log.salz"]
    return b"Waiting" in said


if __name__ == "__main__":
    count, waits = int(sys.argv[1]), 0
    for seed in range(count):
        with tempfile.TemporaryDirectory() as folder:
            waits += run_pair(Path(folder), seed)
    print(f"{count} pairs lost nothing. In {waits}, one run waited for the other.")
