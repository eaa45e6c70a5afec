"""salz pull, against the unix port behind a serial link."""

import io
import os

import pytest

import released
import salz
import salz_host
from records import make_log, numbers, on_disk, whole
from salz_host.device.files import BoardFiles
from salz_host.device.remote_logs import find
from salz_host.device.search import search
from salz_host.device.serial_link import SerialLink
from salz_host.names import local_name
from support import run_salz, write_files


@pytest.fixture
def salz_pull(visit):
    return lambda *more: visit("pull", *more)


def test_it_joins_the_parts_in_order_and_deletes_only_when_asked(flash, salz_pull, tmp_path):
    make_log(flash / "log.csv.salz", max_bytes=5000)
    (flash / "log.csv.salz.bak").write_bytes(b"other")
    before = on_disk(flash)
    assert salz_pull(":log.csv.salz").returncode == 0
    found = numbers((tmp_path / "home" / "log.csv").read_bytes())
    assert found == list(range(found[0], 2000)) and len(before) > 4
    advice = salz_pull("log.csv.salz", "--delete").stderr
    assert b"salz sync" in advice and b"--force" not in advice
    assert salz_pull("log.csv.salz", "--delete", "-o", "-").returncode == 2
    assert salz_pull("log.csv.salz", "--delete", "-o", os.devnull).returncode == 2
    assert on_disk(flash) == before
    assert salz_pull("log.csv.salz", "--delete", "--compressed", "-o", "raw").returncode == 0
    assert on_disk(tmp_path / "home" / "raw") | on_disk(flash) == before
    assert list(on_disk(flash)) == ["log.csv.salz.bak"]


def test_a_damaged_log_is_salvaged_and_stays_on_the_board(flash, salz_pull, tmp_path):
    (flash / "x.salz").write_bytes(salz.compress(b"lost")[:-2] + salz.compress(b"kept"))
    done = salz_pull("x.salz", "--delete")
    assert (done.returncode, on_disk(tmp_path / "home")) == (1, {"x": b"kept"})
    assert (flash / "x.salz").exists()


def test_names_stay_data(flash, salz_pull, tmp_path):
    name = "a'\");import os;os.remove('keep')#\\..\\ü\n.salz"
    (flash / "sub").mkdir()
    (flash / "sub" / name).write_bytes(salz.compress(b"data"))
    (flash / "keep").touch()
    assert salz_pull(f"sub/../sub/{name}").returncode == 0
    assert on_disk(tmp_path / "home") == {"a'_);import os;os.remove('keep')#_.._ü_": b"data"}
    assert (flash / "keep").exists()
    assert [local_name(name) for name in ("a/..", "C:x", "/")] == ["__", "C_x", "_"]


def test_it_restarts_main_or_says_that_it_has_not(bridge, flash, salz_pull):
    bridge.type(b"timer = object()\r", b">>> ")
    done = salz_pull("missing.salz")
    assert done.returncode == 2 and b"has no log" in done.stderr
    assert b"not been restarted" in done.stderr and bridge.main_starts == 0
    (flash / "main.py").touch()
    make_log(flash / "x.salz")
    assert b"Started main.py" in salz_pull("x.salz").stderr and bridge.main_starts == 1


@pytest.fixture
def fetch_through(bridge, flash):
    """Fetches x.salz while an expression stands in for the board's `read`, which is `real`."""

    def fetch(expression):
        make_log(flash / "x.salz")
        with SerialLink(bridge.port, print) as link:
            board, copy = BoardFiles(link), io.BytesIO()
            log = find(board, "x.salz")
            link.run(f"real = _files.read\n_files.read = lambda path, at, n: {expression}")
            board.fetch(log.path, 0, log.size, copy, print)
        return copy.read()

    return fetch


def test_a_transfer_that_differs_from_the_boards_hash_is_refused(fetch_through):
    with pytest.raises(salz_host.ChecksumError, match="changed on its way"):
        fetch_through("real(path, at + 1, n)")


def test_a_heap_with_no_room_for_a_large_piece_gets_small_ones(fetch_through, flash):
    copy = fetch_through("real(path, at, n) if n < 600 else bytes(1 << 40)")
    assert copy == (flash / "x.salz").read_bytes()


def test_what_the_stopped_program_had_not_flushed_is_stored_first(bridge, flash, salz_pull):
    run_salz("deploy", "--port", bridge.port)
    link = SerialLink(bridge.port, print)
    link.run("import salz\nsalz.open('x.salz').write('unflushed\\n')")
    link.close()
    assert salz_pull("x.salz", "-o", "-").stdout == b"unflushed\n"


@pytest.mark.parametrize("release", ["1f1b80b", "cd7f2fa"])
def test_that_holds_on_a_board_with_an_earlier_release(bridge, flash, salz_pull, release):
    write_files(flash / "lib" / "salz", released.tree(release, "firmware/salz"))
    link = SerialLink(bridge.port, print)
    link.run("import salz\nlog = salz.open('x.salz')\nlog.write('unflushed\\n')")
    link.close()
    assert salz_pull("x.salz", "-o", "-").stdout == b"unflushed\n"


@pytest.mark.parametrize("harm", [os.remove, lambda path: path.write_bytes(b"")])
def test_a_lost_middle_part_is_a_gap_and_the_log_stays(flash, home, salz_pull, harm):
    make_log(flash / "x.salz", max_bytes=9000, flush_bytes=500)
    harm(flash / "x.salz.000002")
    before = on_disk(flash)
    done = salz_pull("x.salz", "--delete")
    assert done.returncode == 1 and b"x.salz.000002 is" in done.stderr and on_disk(flash) == before
    assert numbers((home / "x").read_bytes())[-1] == 1999


def test_the_journal_is_part_of_the_log(flash, home, salz_pull):
    make_log(flash / "x.salz", range(500), journal=3000, header="top\n", flush_bytes=100)
    assert salz_pull("x.salz", "-o", "-").stdout == whole(flash / "x.salz")
    before = on_disk(flash)
    assert salz_pull("x.salz", "--compressed", "--delete").returncode == 0
    assert "x.salz.journal" in before and (on_disk(home), on_disk(flash)) == (before, {})


def test_parts_of_two_logs_are_never_mixed_and_neither_is_lost(flash, home, salz_pull):
    for records in range(900), range(900, 2000):
        make_log(flash / "x.salz", records, max_bytes=9000, flush_bytes=500)
        assert salz_pull("x.salz", "--compressed", "--force").returncode == 0
    assert salz_pull("x.salz", "--compressed", "--force", "--delete").returncode == 0
    make_log(flash / "x.salz", range(5000, 5100))
    assert salz_pull("x.salz", "--compressed").returncode == 2
    assert salz_pull("x.salz", "--compressed", "--force").returncode == 0
    assert numbers(whole(home / "x.salz")) == list(range(5000, 5100))
    assert numbers(whole(home / "earlier-1" / "x.salz")) == list(range(2000))


def test_a_wrong_name_gets_what_is_there(flash, salz_pull):
    for number in range(15):
        (flash / f"file{number:02}").touch()
    assert b"'file11' and 3 more" in salz_pull("x.salz").stderr
    assert b"has no folder" in salz_pull("logs/x.salz").stderr


def test_a_folder_of_thousands_of_files_needs_little_of_the_boards_heap(unix, tmp_path):
    for number in range(4000):
        (tmp_path / f"a-file-with-a-long-name-{number}").touch()
    make_log(tmp_path / "x.salz", range(5))
    board = BoardFiles(unix)
    unix.run("import gc\ngc.collect()\nballast = bytearray(gc.mem_free() - 60_000)")
    assert search(board, str(tmp_path), pytest.fail) == [find(board, str(tmp_path / "x.salz"))]
