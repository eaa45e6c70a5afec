"""Upgrades on a littlefs that has only `min_free` left."""

import itertools

import pytest

import released
from records import line, numbers, of_files
from salz_host.device.deploy import Installation, falls_short
from salz_host.device.link import BoardError, RemoteError
from support import bundles, failing, load, noise

MIN_FREE = 65536
LOG = "old.salz"
RELEASED = list(itertools.product(released.COMMITS, ["source", ".mpy"]))


def log_records(link, first, count):
    """With options that every release takes. The log has several parts."""
    link.call("forget_salz")
    load(link, "logger")
    link.call("log_records", LOG, first, count, {"max_bytes": 9000, "flush_bytes": 300})


def upgrade_with_a_log(link, reboot, commit, form):
    arch = link.identify().arch
    Installation(link, released.package(commit, form == ".mpy" and arch)).carry_out(int)
    reboot()
    log_records(link, 0, 600)
    before = link.call("contents", LOG)
    # The first release was so much smaller that it and MIN_FREE are not room enough. And the unix
    # port's bundles take much more than a Pico's, which the first release's did not.
    free = MIN_FREE + ((128 if arch == "x64" else 64) * 1024 if commit == "1f1b80b" else 0)
    assert len(before) > 1 and link.call("fill_to", free) == free

    reboot()
    installation = Installation(link, bundles(arch))
    assert installation.deletes_first
    installation.carry_out(int)
    assert link.call("contents", LOG) == before
    assert sorted(link.call("os.listdir", installation.folder)) == sorted(bundles(arch))

    reboot()
    log_records(link, 600, 20)
    assert numbers(of_files(link.call("contents", LOG), LOG)) == list(range(620))
    assert link.evaluate(f"salz.open({LOG!r}, 'rb').read()") == b"".join(map(line, range(620)))


@pytest.fixture
def littlefs(unix):
    load(unix, "upgrading")
    unix.call("become_a_board", 212)  # as a Pico W has
    return unix


@pytest.mark.parametrize("commit, form", RELEASED)
def test_each_release_is_upgraded_and_its_log_reads_whole(littlefs, commit, form):
    upgrade_with_a_log(littlefs, lambda: littlefs.call("forget_salz"), commit, form)


@pytest.mark.board
@pytest.mark.parametrize(
    "commit, form",
    [
        # The smallest install leaves the least room.
        pytest.param(*each, marks=() if each == ("1f1b80b", ".mpy") else pytest.mark.long)
        for each in RELEASED
    ],
)
def test_each_release_is_upgraded_on_a_board(board, reinstall, commit, form):
    def reboot():
        board.reset()
        load(board, "upgrading")

    board.patience = 600
    try:
        upgrade_with_a_log(board, reboot, commit, form)
    finally:
        board.run(
            "import os\nfor name in os.listdir():\n"
            f" if name.startswith({LOG!r}) or name == 'filler': os.remove(name)"
        )


def package(version, size):
    return {"__init__.py": b"version = %d" % version, "inner/data": noise(size, version)}


def version_or_error(link):
    link.call("forget_salz")
    try:
        return link.evaluate("__import__('salz').version")
    except RemoteError as error:
        return error.line


def test_where_both_do_not_fit_a_cut_says_so_and_a_second_run_mends_it(littlefs):
    link, seen = littlefs, set()
    for calls in itertools.count():
        link.call("become_a_board", 40)
        Installation(link, package(1, 9000)).carry_out(int)
        link.call("fill_to", 8192)
        installation = Installation(link, package(2, 13000))
        with failing(link, "call", calls, KeyboardInterrupt()):
            installation.carry_out(int)
            break
        link.run("files and files.pop().close()")  # as the next run's reset would
        found = version_or_error(link)
        seen.add(found)
        assert falls_short(link) == (found not in (1, 2))
        Installation(link, package(2, 13000)).carry_out(int)
        assert version_or_error(link) == 2
        assert link.call("os.listdir", "lib") == ["salz"]
    assert seen == {1, 2, "ImportError: `salz deploy` was cut short: run it again"}


def test_where_the_new_alone_does_not_fit_nothing_is_changed(littlefs):
    Installation(littlefs, package(1, 9000)).carry_out(int)
    littlefs.call("fill_to", 8192)
    with pytest.raises(BoardError, match="full, by 4 KiB, so nothing was changed.*--only"):
        Installation(littlefs, package(2, 29000))
    assert version_or_error(littlefs) == 1


@pytest.mark.parametrize("size", [128, 129, 4096, 4097, 8188, 8189, 20452, 20453])
def test_the_flash_that_it_reports_is_the_fall_in_statvfs(littlefs, size):
    before = littlefs.call("free")
    installation = Installation(littlefs, package(1, size))
    installation.carry_out(int)
    after = littlefs.call("free")
    assert installation.taken_and_free() == (before - after, after)
