"""Logs on a card that main.py mounts. The card is a FAT image, in a file of the board's flash."""

import json

import pytest

from records import numbers, whole
from salz_host.device.serial_link import SerialLink
from support import ROOT, run_salz, write_files

CARD = (ROOT / "tests" / "scripts" / "card.py").read_text()
MAIN = """\
import os, salz, card
os.mount(card.filesystem(), "/sd")
min = 5  # as in: hour, min, second = ...
log = salz.open("/sd/log.salz", max_bytes=9000, flush_bytes=500)
"""


@pytest.fixture
def board(bridge, tmp_path, unix_package):
    """Runs main.py as a board would, and then some more code."""
    flash = tmp_path / "flash"
    write_files(flash / "lib" / "salz", unix_package)
    (flash / "lib" / "card.py").write_text(CARD)
    (flash / "main.py").write_text(MAIN)

    def run(records, more=""):
        write = f"for n in {records}: log.write('%d,%d,ok\\n' % (n, n * n * 7919 % 100003))"
        (flash / "more.txt").write_text(f"{MAIN}{write}\n{more}")
        bridge.type(b"exec(open('more.txt').read()); print(6 * 7 * 1001)\r", b"42042")

    return run


@pytest.fixture
def visit(bridge, tmp_path):
    return lambda *more: run_salz(*more, "--port", bridge.port, cwd=tmp_path)


def test_sync_and_ls_reach_it_at_each_visit(board, visit, bridge, tmp_path):
    board(range(50))
    assert [log["name"] for log in json.loads(visit("ls", "--json").stdout)["logs"]] == [
        "sd/log.salz"
    ]
    for first in 50, 100:
        board(range(first, first + 50))
        done = visit("sync", "-o", "kept", "--delete")
        assert done.returncode == 0 and b"deleted" in done.stdout, done.stderr
    assert numbers(whole(tmp_path / "kept" / "log.salz")) == list(range(150))
    assert bridge.main_starts == 3


def test_a_card_that_is_not_mounted_now_is_named(board, visit):
    for command in ["ls"], ["sync", "-o", "kept"], ["pull", "sd/log.salz"]:
        done = visit(*command)
        assert done.returncode == 2 and b"main.py mounts /sd" in done.stderr, done.stderr
        assert b"boot.py" in done.stderr and b"no logs" not in done.stdout.lower()


@pytest.mark.parametrize(
    "files, named",
    [
        ({"main": "import time, store as s\n", "store": "uos.mount(sd, '/card')"}, b"/card"),
        ({"main": "from vfs import mount\nmount(\n card, POINT)\n"}, b"mounts a card"),
        ({"main": '"""\nos.mount(sd, "/sd")\n"""\n# os.mount(sd, "/sd")\nos.umount("/sd")'}, b""),
        ({"main": 'app.mount(api, url_prefix="/api")\ndef mount(): pass'}, b""),
    ],
)
@pytest.mark.sampled
def test_it_reads_what_the_program_mounts(visit, tmp_path, files, named):
    for name, text in files.items():
        (tmp_path / "flash" / f"{name}.py").write_text(text)
    done = visit("ls")
    assert done.returncode == 2 * bool(named) and named in done.stderr


def test_a_program_with_threads_is_reset_and_the_lost_mount_is_named(board, visit):
    board(range(5), "import _thread")
    done = visit("sync", "-o", "kept")
    assert done.returncode == 2 and b"the card at /sd was not read" in done.stderr


def test_the_program_cannot_write_until_the_visit_is_over(board, bridge):
    board(range(5))
    write = "try:\n open('/sd/x', 'ab').close(); print('wrote')\nexcept OSError: print('refused')"
    with SerialLink(bridge.port, print, for_logs=True) as link:
        link.restart = False
        assert b"refused" in link.run(write)
    bridge.type(b"open('/sd/x', 'ab').close(); print(6 * 7 * 1001)\r", b"42042")


def test_what_the_card_cannot_read_is_named_and_all_else_is_fetched(board, visit, tmp_path):
    def spoil(*names):
        return f"log.close()\nfor name in {names}: card.spoil('/sd/' + name)"

    other = "for name in 'notes', 'z.salz':\n"
    other += " with open('/sd/' + name, 'wb') as file: file.write(salz.compress(name))\n"
    board(range(2000), other + spoil("log.salz.000002", "notes"))
    done = visit("sync", "-o", "kept", "--delete")
    assert done.returncode == 2 and b"cannot read /sd/log.salz.000002" in done.stderr
    assert b"cannot read /sd/notes" in done.stderr and b"stays on the board" in done.stdout
    assert whole(tmp_path / "kept" / "z.salz") == b"z.salz"
    read = run_salz("cat", tmp_path / "kept" / "log.salz")
    assert read.returncode == 1 and numbers(read.stdout)[-1] == 1999
    board([], spoil("log.salz.000002"))
    pulled = visit("pull", "/sd/log.salz", "-o", "-")
    assert (pulled.returncode, pulled.stdout) == (1, read.stdout), pulled.stderr
    board([])
    assert visit("sync", "-o", "kept").returncode == 0
    assert numbers(whole(tmp_path / "kept" / "log.salz")) == list(range(2000))
