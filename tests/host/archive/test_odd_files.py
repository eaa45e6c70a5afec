"""One odd file or name spoils no visit. The board is the unix port, in the folder `flash`."""

import json
import os
import struct
import subprocess
import sys

import pytest

import released
import salz
import salz_host
from records import line, make_log, numbers, on_disk, whole
from salz_host.names import local_name
from support import files_in, run_salz, write_files

APPLE = b"\0\5\x16\7\0\2\0\0Mac OS X        " + bytes(80)
ODD = ['a?*"<>|b.salz', "aux", "com1.csv.salz", "dot.", "\x1b[2Jb\n.salz", "caf\udc82.salz"]
ODD += ["caf\udc83.salz", "x" * 245 + ".salz", "LOG.salz", "log.salz", "Übung.salz"]


@pytest.fixture
def flash(unix, tmp_path):
    (tmp_path / "flash").mkdir()
    return tmp_path / "flash"


@pytest.fixture
def kept(tmp_path):
    return tmp_path / "kept"


@pytest.fixture
def sync(flash, kept):
    return lambda *more: run_salz("sync", "-p", "unix", "-o", kept, *more, cwd=flash)


def archived(folder):
    return {name: numbers(whole(folder / name)) for name in os.listdir(folder) if name[0] != "."}


def test_what_a_computer_left_on_the_card_is_passed_over(flash, kept, sync):
    litter = {"._log.salz": APPLE, "._log.salz.000001": APPLE}
    for folder in ".Trashes/501", ".Trash-1000/files", "$RECYCLE.BIN", "System Volume Information":
        litter[f"{folder}/log.salz"] = salz.compress(line(9))
    write_files(flash, litter)
    make_log(flash / "log.salz", [1])
    assert sync("--delete").returncode == 0
    assert archived(kept) == {"log.salz": [1]} and files_in(flash) == litter


def test_any_name_gets_an_archive_of_its_own_that_every_computer_takes(flash, kept, sync):
    for visit in 0, 100:
        for number, name in enumerate(ODD):
            (flash / name).write_bytes(salz.compress(line(visit + number)))
        done = sync("--delete")
        assert done.returncode == 0 and os.listdir(flash) == [], done.stderr
        assert b"\x1b" not in done.stdout and done.stdout.count(b"\n") == len(ODD)
    found = archived(kept)
    assert sorted(found.values()) == [[n, 100 + n] for n in range(len(ODD))]
    assert len({name.lower() for name in found}) == len(ODD)
    assert {"a______b.salz", "aux_", "com1_.csv.salz", "caf_.salz", "Übung.salz"} < set(found)


def test_ls_and_pull_take_such_names_and_print_no_control_character(flash, tmp_path):
    for name in ODD:
        (flash / name).write_bytes(salz.compress(b"data")[:-1] + salz.compress(b"data"))
    runs = [run_salz("ls", "-p", "unix", cwd=flash)]
    for name in ODD[4], ODD[5], ODD[-1]:
        runs.append(run_salz("pull", name, "-p", "unix", "-o", tmp_path, cwd=flash))
        assert (tmp_path / local_name(name).removesuffix(".salz")).read_bytes() == b"data"
    runs.append(run_salz("info", ODD[4], cwd=flash))
    assert [done.returncode for done in runs] == [0, 1, 1, 1, 1]
    assert all(b"\x1b" not in done.stdout + done.stderr for done in runs)
    listed = json.loads(run_salz("ls", "--json", "-p", "unix", cwd=flash).stdout)["logs"]
    assert sorted(log["name"] for log in listed) == sorted(ODD)


@pytest.mark.parametrize("names", [["x/m", "y/m.202601"], ["x/m.123456", "y/m"]])
def test_an_archive_never_passes_for_a_part_of_another(flash, kept, sync, names):
    for visit in 0, 10:
        write_files(flash, {name: salz.compress(line(visit + n)) for n, name in enumerate(names)})
        assert sync("--delete").returncode == 0
    assert sorted(archived(kept).values()) == [[0, 10], [1, 11]]


def test_a_log_that_fails_is_named_and_the_others_are_fetched(flash, kept, sync):
    for number, name in enumerate("abc"):
        make_log(flash / f"{name}.salz", [number])
    (kept / ".a.salz.incoming0").mkdir(parents=True)
    done = sync("--delete", "a.salz", "absent.salz", "b.salz")
    assert done.returncode == 2 and b"salz: a.salz: " in done.stderr and b"absent" in done.stderr
    assert sync("--delete").returncode == 2
    assert archived(kept) == {"b.salz": [1], "c.salz": [2]} and os.listdir(flash) == ["a.salz"]


def test_no_command_writes_over_an_archive(flash, kept, sync):
    make_log(flash / "data.csv", [1])
    assert b"compressed despite its name" in sync().stdout
    before = on_disk(kept)
    for command in ["pull", "data.csv", "-p", "unix"], ["decompress", "data.csv"]:
        assert run_salz(*command, "-f", "-o", kept / "data.csv", cwd=flash).returncode == 2
    assert on_disk(kept) == before
    said = run_salz("cat", kept).stderr.decode()
    assert str(kept / "data.csv") in said and "salz export" in said


@pytest.mark.parametrize("journal", [False, True])
def test_sync_says_once_that_the_header_has_changed(flash, kept, sync, journal):
    said = []
    for number, header in enumerate(["a,b,c\n", "a,b,c\n", "a,d,b\n", "a,d,b\n"]):
        make_log(flash / "log.salz", [number], header=header, journal=journal)
        said.append(b"header changes from 'a,b,c' to 'a,d,b'" in sync().stdout)
    assert said == [False, False, True, False]
    assert list(salz_host.read_table(kept / "log.salz")) == ["a", "b", "c", "d"]


@pytest.mark.parametrize("journal", [0, 300])
@pytest.mark.filterwarnings("ignore:.*in a log with a journal")
def test_sync_says_that_the_layout_has_changed_and_keeps_each(flash, kept, sync, journal):
    said, expected = [], []
    for visit, layout in enumerate(["<Ihhh", "<Ihhh", "<Ihhhh", "<Ihhhh"]):
        options = {"format": "samples", "record": layout, "journal": journal}
        with salz.open(str(flash / "log.salz"), **options) as log:
            for number in range(100 * visit, 100 * visit + 47):
                expected.append(number)
                log.write(struct.pack(layout, *[number] * (len(layout) - 1)))
                log.flush()
        said.append(b"layout changes from '<Ihhh' to '<Ihhhh'" in sync().stdout)
    assert said == [False, False, True, False]
    assert salz_host.read_table(kept / "log.salz")[3].tolist() == expected


@pytest.mark.parametrize("release", ["cd7f2fa", "9f41420"])
def test_archives_that_a_release_began_carry_on(flash, kept, sync, tmp_path, release):
    write_files(tmp_path / "old", released.tree(release))
    path = os.pathsep.join(str(tmp_path / "old" / top) for top in ("host", "firmware"))
    names = ["log.salz", "a?b.salz", "x/m", "y/log.salz", "y/m.202601"]
    for name in names:
        (flash / name).parent.mkdir(exist_ok=True)
    logger = f"""import salz
for name in {names}:
    with salz.open(name, journal=500, flush_bytes=100, header="n\\n") as log:
        log.write({b"".join(map(line, range(70)))})
"""
    for command in ["-c", logger], ["-m", "salz_host.cli", "sync", "-p", "unix", "-o", kept]:
        old = os.environ | {"PYTHONPATH": path}
        subprocess.run([sys.executable, *command], cwd=flash, env=old, timeout=300, check=True)
    begun = sorted(name for name in os.listdir(kept) if name[0] != ".")
    assert begun == ["a?b.salz", "log.salz", "m", "m.202601", "y_log.salz"]
    for name in names:
        make_log(flash / name, range(70, 200), journal=500, flush_bytes=100, header="n\n")
    assert sync("--delete").returncode == 0 and files_in(flash) == {}
    assert sorted(name for name in os.listdir(kept) if name[0] != ".") == begun
    assert all(numbers(whole(kept / name)[2:]) == list(range(200)) for name in begun)
