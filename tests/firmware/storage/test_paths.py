"""A log is its files, however its path is spelt; and its memory does not grow."""

import base64
import errno

import pytest

from records import line, numbers, of_files, whole
from support import load, noise

both_kinds = pytest.mark.parametrize("kind", ["littlefs", "fat"])
both_stores = pytest.mark.parametrize("options", [{}, {"journal": True}], ids=str)


@pytest.fixture
def run(unix):
    load(unix, "flash", "paths")
    return unix.call


@both_kinds
@pytest.mark.parametrize("flush", [False, True])
def test_opening_a_log_again_closes_the_first_however_it_is_spelt(run, kind, flush):
    for other in "a.salz", "/ram/a.salz", "./a.salz", "b/../a.salz", "//ram//a.salz":
        closed, files = run("opened_twice", kind, other, flush)
        assert closed and numbers(of_files(files, "a.salz")) == [0, 1]
    closed, files = run("opened_twice", kind, "A.SALZ", flush)
    assert closed == (kind == "fat")
    assert numbers(of_files(files, "a.salz")) == ([0, 1] if closed else [0, 2])


@both_kinds
@both_stores
def test_a_log_stays_where_it_was_opened(run, kind, options):
    listing, unrelated, files = run("moved_away", kind, options)
    assert (listing, unrelated) == (["log.salz"], b"unrelated")
    assert numbers(of_files(files))[-1] == 1499


@both_stores
@pytest.mark.parametrize("mode", "aw")
def test_on_fat_a_log_is_the_same_in_any_case(run, mode, options):
    files = {name.lower(): data for name, data in run("respelt", "fat", mode, options).items()}
    found = numbers(of_files(files))
    assert found == list(range(found[0], 2000)) and sum(map(len, files.values())) <= 2000


def test_on_littlefs_it_is_another(run):
    files = run("respelt", "littlefs", "w", {})
    assert numbers(of_files(files, "LOG.SALZ"))[-1] == 999


@both_kinds
@both_stores
def test_a_missing_folder_is_named(run, kind, options):
    code, message = run("no_folder", kind, options)
    assert code == errno.ENOENT and "/ram/logs" in message


@pytest.mark.parametrize("flush", [False, True])
@pytest.mark.sampled
def test_logs_that_are_never_closed_are_freed(run, tmp_path, flush):
    run("day_after_day", str(tmp_path), 300, flush)
    assert [whole(tmp_path / f"day{day}") for day in range(298)] == [
        b"%d\n" % n for n in range(298)
    ]
    assert numbers(whole(tmp_path / "kept")) == list(range(300))


def test_a_folder_may_hold_any_number_of_files(run, tmp_path):
    for number in range(4000):
        (tmp_path / f"a-file-with-a-long-name-{number}").touch()
    run("among_many", str(tmp_path / "log.salz"))
    assert numbers(whole(tmp_path / "log.salz"))[-1] == 599


@both_stores
@pytest.mark.parametrize("text", ["x" * 700, base64.b64encode(noise(2400)).decode()], ids=len)
@pytest.mark.sampled
def test_a_line_that_meets_a_full_heap_is_whole_or_alone_is_missing(unix, tmp_path, text, options):
    outcomes = set()
    for free in 32, 600, 2000, 5000, 9000, 14_000, 20_000, 60_000:
        unix.reset()
        load(unix, "flash", "paths")
        raised = unix.call("short_of_heap", str(tmp_path / "log"), text, free, options)
        middle = b"" if raised else f"1,{text},2\n".encode()
        assert whole(tmp_path / "log") == line(0) + middle + line(3), free
        outcomes.add(raised)
    assert outcomes == {False, True}
