"""The commands, and mpremote, on a board that has a salz.mount."""

import json
import subprocess
import sys

import pytest

from records import numbers, whole
from salz_host.device.serial_link import SerialLink
from support import load, run_salz, write_files

MOUNT = "import salz; salz.mount('/data', 'logs', journal=2000)"
WRITE = "for n in range({}, {}): _ = file.write('%d,%d,ok\\n' % (n, n * n * 7919 % 100003))"


@pytest.mark.parametrize("place", ["boot.py", "main.py"])
def test_sync_archives_each_log_once_with_what_was_never_flushed(
    bridge, tmp_path, unix_package, place
):
    def visit(*arguments):
        return run_salz(*arguments, "--port", bridge.port, cwd=tmp_path)

    write_files(tmp_path / "flash" / "lib" / "salz", unix_package)
    (tmp_path / "flash" / "main.py").write_text("from salz import mount\nmount('/data', 'logs')\n")
    bridge.boot = MOUNT.encode() if place == "boot.py" else b""
    for first, more in (0, []), (400, ["/data/w.csv", "--delete"]), (800, []):
        mount = MOUNT if place == "main.py" or not first else ""
        code = f"{mount}\nfile = open('/data/w.csv', 'a')\n{WRITE.format(first, first + 400)}"
        bridge.type(f"exec({code!r}); print(6 * 7 * 1001)\r".encode(), b"42042")
        done = visit("sync", "-o", "kept", *more)
        assert done.returncode == 0 and done.stdout.count(b"\n") == 1, done.stderr
    assert [path.name for path in (tmp_path / "kept").glob("[!.]*")] == ["w.csv.salz"]
    assert numbers(whole(tmp_path / "kept" / "w.csv.salz")) == list(range(1200))
    (listed,) = json.loads(visit("ls", "--json").stdout)["logs"]
    assert listed["name"] == "logs/w.csv.salz"


@pytest.mark.board
def test_mpremote_shows_and_fetches_the_plain_text(port, tmp_path):
    def mpremote(*arguments):
        command = [sys.executable, "-m", "mpremote", "connect", port, *arguments]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=300).stdout

    with SerialLink(port, print) as link:
        link.load("install")
        if link.call("mode", "boot.py"):
            pytest.skip("the board has a boot.py of its own")
        link.run(f"with open('boot.py', 'w') as file: file.write({MOUNT!r})")
    try:
        mpremote("exec", f"with open('/data/w.csv', 'a') as file:\n {WRITE.format(0, 300)}")
        mpremote("cp", ":/data/w.csv", "w.csv")
        text = (tmp_path / "w.csv").read_bytes()
        assert numbers(text) == list(range(300))
        assert f"{len(text)} w.csv".encode() in mpremote("ls", "/data")
        assert run_salz("sync", "-o", "kept", "--port", port, cwd=tmp_path).returncode == 0
        assert whole(tmp_path / "kept" / "w.csv.salz") == text
        assert not (tmp_path / "kept" / "w.csv").exists()
    finally:
        with SerialLink(port, print) as link:
            load(link, "habitat")
            link.run("for path in '/boot.py', '/logs': clear(path)")
