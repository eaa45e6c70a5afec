"""Each program in tests/habits does through a mount what it does in a plain folder."""

import contextlib
import socket
import threading
import time
import urllib.request
from pathlib import Path

import microdot
import pytest

from emulated import IMAGES
from support import ROOT, load, run_salz, write_files

HABITS = ["one_file", "reopening", "fast", "on_a_card", "daily", "rotating"]
LOGGING = IMAGES / "logging.py"  # micropython-lib's


def program(habit, folder):
    """Only its path is changed."""
    source = (ROOT / "tests" / "habits" / f"{habit}.py").read_text()
    return source.replace('DATA = "/habit"', f"DATA = {folder!r}")


def run(link, habit, folder, options, count):
    """Return what the program printed, the files that it sees, and the bytes that they take."""
    if habit == "rotating":
        if not LOGGING.exists():
            pytest.skip(f"micropython-lib's logging is not at {LOGGING}")
        link.run("import sys\nclass logging: pass\nspace = {}")
        for part in LOGGING.read_text().split("\n\n\n"):  # as a board compiles little at a time
            link.run(f"exec({part!r}, space)")
        link.run("for name in space: setattr(logging, name, space[name])")
        link.run("sys.modules['logging'] = logging")
    link.call("move_in", folder, options)
    link.run(program(habit, folder if options is None else "/data"))
    said = link.run(f"main({count})")
    return said, *link.call("move_out", folder, options)


@pytest.mark.parametrize("habit", HABITS)
def test_a_habit_works_with_only_its_path_changed_and_takes_a_fraction(unix, habit):
    load(unix, "faulty", "habitat")
    unix.run(f"insert({'fat' if habit == 'on_a_card' else 'littlefs'!r}, Device(9000), True)")
    options = {"journal": 2000} if habit == "on_a_card" else {}
    *plain, size = run(unix, habit, "/ram/plain", None, 1500)
    *mounted, stored = run(unix, habit, "/ram/logs", options, 1500)
    assert mounted == plain and plain[0] and plain[1] and stored < 0.45 * size


@pytest.mark.board
@pytest.mark.chip
def test_each_habit_works_on_a_board(board):
    def boot(habit):
        """Start afresh, as a board does, and return where the program's folder is."""
        board.reset()
        load(board, "habitat")
        if habit != "on_a_card":
            return ""
        load(board, "card")
        board.run("vfs.mount(filesystem(), '/sd')")
        return "/sd"

    board.patience = 600
    for habit in HABITS if LOGGING.exists() else HABITS[:-1]:
        try:
            *plain, _ = run(board, habit, f"{boot(habit)}/plain", None, 10)
            *mounted, _ = run(board, habit, f"{boot(habit)}/habit", {"journal": 1500}, 10)
            assert mounted == plain, habit
        finally:
            board.reset()
            load(board, "habitat")
            board.run("for path in '/plain', '/habit', '/card.img': clear(path)")


def test_a_computer_reads_the_card(unix, tmp_path):
    load(unix, "habitat")
    run(unix, "on_a_card", str(tmp_path / "plain"), None, 40)
    run(unix, "on_a_card", str(tmp_path / "card"), {"journal": 3000}, 40)
    assert run_salz("export", tmp_path / "card", "-o", tmp_path / "out").returncode == 0
    (found,) = (tmp_path / "out").rglob("gps.txt")
    assert found.read_bytes() == (tmp_path / "plain" / "RUNS" / "gps.txt").read_bytes()


def test_microdot_serves_a_file_while_it_grows(unix, tmp_path):
    package = Path(microdot.__file__).parent
    write_files(tmp_path / "microdot", {p.name: p.read_bytes() for p in package.glob("*.py")})
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    whole = "".join(f"{800000000 + n},{21 + n % 50 / 10}\n" for n in range(5000)).encode()
    pages = []

    def browse():
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        for _ in range(300):
            with contextlib.suppress(OSError):
                with opener.open(f"http://127.0.0.1:{port}/room.csv", None, 30) as page:
                    pages.append((int(page.headers["Content-Length"]), page.read()))
            if pages and pages[-1][0] == len(whole):
                break
            time.sleep(0.05)
        opener.open(f"http://127.0.0.1:{port}/delete", b"", 30).close()

    load(unix, "habitat")
    unix.run(f"import sys; sys.path.append({str(tmp_path)!r})")
    unix.call("move_in", str(tmp_path / "logs"), {})
    unix.run(program("serving", "/data"))
    threading.Thread(target=browse, daemon=True).start()
    unix.call("main", 5000, port)
    assert pages[-1][1] == whole and all(page == whole[:size] for size, page in pages)
    assert not list((tmp_path / "logs").iterdir())
