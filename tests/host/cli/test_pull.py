"""salz pull, against the unix port behind a serial link."""

import os

import pytest

import salz
import salz_host
from records import line, numbers, on_disk
from salz_host.device import pull
from salz_host.device.serial_link import SerialLink
from support import run_salz


@pytest.fixture
def flash(bridge, tmp_path):
    (tmp_path / "home").mkdir()
    return tmp_path / "flash"


@pytest.fixture
def salz_pull(bridge, tmp_path):
    return lambda *more: run_salz("pull", "--port", bridge.port, *more, cwd=tmp_path / "home")


def make_log(path, cap=5000):
    with salz.open(str(path), max_bytes=cap) as log:
        log.write(b"".join(map(line, range(2000))))


def test_it_joins_the_parts_in_order_and_deletes_only_when_asked(flash, salz_pull, tmp_path):
    make_log(flash / "log.csv.salz")
    (flash / "log.csv.salz.bak").write_bytes(b"other")
    before = on_disk(flash)
    assert salz_pull(":log.csv.salz").returncode == 0
    found = numbers((tmp_path / "home" / "log.csv").read_bytes())
    assert found == list(range(found[0], 2000)) and len(before) > 4
    assert b"--force" in salz_pull("log.csv.salz", "--delete").stderr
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
    assert on_disk(tmp_path / "home") == {name.replace("\\", "_").removesuffix(".salz"): b"data"}
    assert (flash / "keep").exists()
    assert [pull.local_name(name) for name in ("a/..", "C:x", "/")] == ["_..", "C_x", "_"]


def test_it_restarts_main_or_says_that_it_has_not(bridge, flash, salz_pull):
    done = salz_pull("missing.salz")
    assert done.returncode == 2 and b"has no log" in done.stderr
    assert b"not been restarted" in done.stderr and bridge.main_starts == 0
    (flash / "main.py").touch()
    make_log(flash / "x.salz")
    assert b"Started main.py" in salz_pull("x.salz").stderr and bridge.main_starts == 1


def test_a_transfer_that_differs_from_the_boards_hash_is_refused(bridge, flash, tmp_path):
    make_log(flash / "x.salz", None)
    with SerialLink(bridge.port, print) as link, open(tmp_path / "copy", "wb") as copy:
        (part,) = pull.find_parts(link, "x.salz")
        link.run("real = read\nread = lambda path, start, count: real(path, start + 1, count)")
        with pytest.raises(salz_host.ChecksumError, match="changed on its way"):
            pull.fetch(link, part, copy, print)


def test_what_the_stopped_program_had_not_flushed_is_stored_first(bridge, flash, salz_pull):
    run_salz("deploy", "--port", bridge.port)
    link = SerialLink(bridge.port, print)
    link.run("import salz\nsalz.open('x.salz').write('unflushed\\n')")
    link.close()
    assert salz_pull("x.salz", "-o", "-").stdout == b"unflushed\n"


def test_deploy_installs_a_main_but_keeps_another_without_force(bridge, flash, tmp_path):
    (tmp_path / "logger.py").write_text("new")
    (flash / "main.py").write_text("old")
    command = ["deploy", "--port", bridge.port, "--main", tmp_path / "logger.py"]
    assert b"--force" in run_salz(*command).stderr and (flash / "main.py").read_text() == "old"
    assert run_salz(*command, "--force").returncode == 0
    assert (flash / "main.py").read_text() == "new" and bridge.main_starts == 1
