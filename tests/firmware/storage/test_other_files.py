"""A file that salz did not write is never changed or deleted, and a log keeps its own name."""

import shutil

import pytest

import salz
from records import line, make_log, numbers, of_files, on_disk, whole
from support import noise

CSV = b"time,celsius\n" + b"1700000000,21.5\n" * 3000
LIMITS = [{"min_free": 8192}, {"max_bytes": 5000}, {"min_free": 8192, "journal": 3000}]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "log.salz"


def on_the_board(path, gaps="raise"):
    return salz.open(str(path), "rb", gaps=gaps).read()


@pytest.mark.parametrize("options", LIMITS, ids=str)
@pytest.mark.sampled
def test_plain_text_of_the_logs_name_stays_and_is_no_gap(mishap, kind, options):
    read, gaps, files = mishap("over_another_file", kind, CSV, options)
    found = numbers(read)
    assert files["log.salz"] == CSV and gaps == 0 and of_files(files) == read
    assert found == list(range(found[0], 12_000)) and 0 < found[0] < 11_900


@pytest.mark.parametrize(
    "contents",
    [noise(40_000), bytes(512) + salz.compress(noise(40_000))[512:]],
    ids=["any", "torn"],
)
@pytest.mark.sampled
def test_other_bytes_of_that_name_stay_too_and_read_as_a_gap(mishap, kind, contents):
    read, gaps, files = mishap("over_another_file", kind, contents, LIMITS[0])
    assert files["log.salz"] == contents and gaps and numbers(read)[-1] == 11_999


@pytest.mark.parametrize("name", ["log.salz", "log.salz.000001", "log.salz.journal"])
@pytest.mark.parametrize("options", [{}, {"max_bytes": 2000}, {"journal": 500}], ids=str)
def test_no_name_of_a_logs_makes_text_its_own(path, tmp_path, name, options):
    (tmp_path / name).write_bytes(CSV)
    for first in range(0, 900, 300):
        make_log(path, range(first, first + 300), **options)
    assert (tmp_path / name).read_bytes() == CSV
    assert numbers(on_the_board(path, "skip"))[-1] == 899


def test_mode_w_replaces_it(path):
    path.write_bytes(CSV)
    make_log(path, [7], "w")
    assert whole(path) == line(7)


@pytest.mark.parametrize("ending", ["20261221", "261221", "202612", "1766300000"])
@pytest.mark.parametrize("save", [shutil.move, shutil.copy])
def test_a_backup_is_a_log_of_its_own(path, tmp_path, save, ending):
    make_log(path, range(10))
    backup = tmp_path / f"log.salz.{ending}"
    save(path, backup)
    saved = backup.read_bytes()
    make_log(path, range(10, 20))
    expected = list(range(0 if save is shutil.copy else 10, 20))
    assert numbers(whole(path)) == numbers(on_the_board(path)) == expected
    make_log(path, range(900), "w", max_bytes=1000)
    assert backup.read_bytes() == saved and numbers(whole(backup)) == list(range(10))
    assert whole(path) == on_the_board(path) and salz.tail(str(path), 1) == [line(899)]


@pytest.mark.parametrize("first", [99_999, 100_100, 999_999])
def test_a_log_that_has_counted_to_such_a_number_goes_on(path, tmp_path, first):
    (tmp_path / f"log.salz.{first:06}").write_bytes(salz.compress(line(0)))
    for start in range(1, 600, 100):
        make_log(path, range(start, start + 100), max_bytes=1500)
        found = numbers(whole(path))
        assert found == list(range(found[0], start + 100)) and whole(path) == on_the_board(path)
    assert f"log.salz.{first:06}" not in on_disk(tmp_path)


def test_a_name_that_is_not_utf_8_has_no_effect(mishap):
    assert mishap("beside_a_name_from_a_pc") == ([line(0)], line(0))


@pytest.mark.parametrize(
    "options",
    [{"max_bytes": 2000}, {"journal": True}, {"max_bytes": 4000, "journal": 500}],
    ids=str,
)
def test_while_a_log_exists_so_does_a_file_of_its_name(mishap, kind, options):
    begun, files = mishap("boots_that_look_for_the_log", kind, options)
    found = numbers(of_files(files))
    assert begun == 1 and found == list(range(found[0], 2000)) and len(found) > 100


@pytest.mark.parametrize("journal", [0, 500])
def test_a_log_that_lacks_that_file_gets_it_at_its_next_opening(path, journal):
    make_log(path, max_bytes=4000, journal=journal)
    path.unlink()
    before = whole(path)
    salz.open(str(path), max_bytes=4000, journal=journal).close()
    assert path.exists() and whole(path) == before == on_the_board(path)
