"""salz sync and salz ls."""

import json
import zlib

import pytest

import histories
import salz
from records import line, make_log, numbers, on_disk, whole
from support import files_in, noise, run_salz

FAKE = "def unique_id():\n    return {!r}\n"


@pytest.fixture
def sync(visit):
    return lambda *more: visit("sync", "-o", "kept", *more)


@pytest.mark.parametrize("first", range(0, 40, 10))
@pytest.mark.sampled
def test_seeded_histories_leave_each_record_once(unix, first):
    assert histories.run(unix, range(first, first + 10)) == 10


@pytest.mark.parametrize("first", range(0, 20, 10))
@pytest.mark.sampled
def test_seeded_histories_that_lose_parts_leave_each_record_once(unix, first):
    assert histories.run(unix, range(first, first + 10), histories.Losses) == 10


def test_a_second_visit_moves_only_what_is_new(bridge, flash, home, sync):
    data = noise(60_000)
    (flash / "log.salz").write_bytes(salz.compress(data))
    assert b"log.salz: 60,000 new bytes" in sync().stdout
    first, before = bridge.moved, files_in(home)
    done = sync()
    assert (done.returncode, done.stdout, files_in(home)) == (0, b"log.salz: nothing new\n", before)
    make_log(flash / "log.salz", [1])
    bridge.moved = 0
    assert sync("log.salz").returncode == 0 and bridge.moved < first / 8
    assert run_salz("cat", home / "kept" / "log.salz").stdout == data + line(1)


def test_every_log_is_found_by_its_contents_and_keeps_its_own_name(flash, home, sync, visit):
    (flash / "data").mkdir()
    names = ["log.salz", "data/log.salz", "data/day1", "data/a.gz", "data/m.202601", ".spy"]
    for number, name in enumerate(names):
        make_log(flash / name, [number], format="gzip" if "gz" in name else "dense")
    make_log(flash / "wakes", [9], journal=True)
    others = {"page.html.gz": b"\x1f\x8b\x08\x08rest", "main.py": b"", "notes1": b"text"}
    for name, content in others.items():
        (flash / name).write_bytes(content)
    report = json.loads(visit("ls", "--json").stdout)
    assert sorted(log["name"] for log in report["logs"]) == sorted([*names, "wakes"])
    assert report["free"] > 0 and b"data/day1" in visit("ls", "data").stdout
    assert sync("--delete").returncode == sync("--delete", "data/a.gz").returncode == 0
    assert files_in(flash) == others
    kept = ["log.salz", "data_log.salz", "day1", "a.gz", "m.202601", "_.spy", "wakes"]
    assert [numbers(whole(home / "kept" / name)) for name in kept] == [[n] for n in [*range(6), 9]]


def test_what_may_be_another_programs_is_deleted_only_by_name(flash, home, sync, visit):
    page = b"\x1f\x8b\x08\0\0\0\0\0\0\xff" + zlib.compress(b"<html>", wbits=31)[10:]
    others = {"page.gz": page, "font.zz": zlib.compress(b"font"), "empty.zz": b""}
    others |= {"old.gz": page, "old.gz.000001": page, "old.gz.journal": b""}
    others |= {"mixed": zlib.compress(b"x", wbits=31), "mixed.000001": salz.compress(b"y")}
    for name, content in others.items():
        (flash / name).write_bytes(content)
    make_log(flash / "named.salz", [0], format="gzip")
    make_log(flash / "headed.gz", [0], format="gzip", header="top\n")
    make_log(flash / "wakes.zz", range(90), format="zlib", journal=300)
    logs = json.loads(visit("ls", "--json").stdout)["logs"]
    assert [log["name"] for log in logs if log["certain"]] == [
        "headed.gz",
        "named.salz",
        "wakes.zz",
    ]
    assert visit("ls").stdout.count(b"may be another program's") == 5
    done = sync("--delete")
    assert done.returncode == 0 and done.stdout.count(b"unless you name it") == 5
    assert on_disk(flash) == others and whole(home / "kept" / "page.gz") == b"<html>"
    assert sync("--delete", "page.gz").returncode == 0
    assert others.keys() - on_disk(flash).keys() == {"page.gz"}


def test_it_says_when_rotation_dropped_records(flash, home, sync):
    make_log(flash / "log.salz", range(100), max_bytes=2000)
    assert b"rotation" not in sync().stdout
    make_log(flash / "log.salz", range(100, 3000), max_bytes=2000)
    done = sync()
    assert done.returncode == 0 and b"rotation has dropped records" in done.stdout


def test_another_board_is_refused_until_it_is_said_to_be_the_new_one(flash, home, sync):
    (flash / "lib").mkdir()
    for name, records in (b"one", [0]), (b"two", [1]):
        (flash / "lib" / "machine.py").write_text(FAKE.format(name))
        make_log(flash / "log.salz", records, "w")
        done = sync("--delete")
    assert done.returncode == 2 and b"--new-board" in done.stderr and (flash / "log.salz").exists()
    assert sync("--new-board").returncode == 0
    assert numbers(whole(home / "kept" / "log.salz")) == [0, 1]


@pytest.mark.parametrize("harm", [lambda data: b"", lambda data: data[:40] + b"?" + data[41:]])
@pytest.mark.parametrize("synced", [False, True])
@pytest.mark.sampled
def test_a_log_with_a_gap_stays_on_the_board_at_every_visit(flash, home, sync, harm, synced):
    make_log(flash / "log.salz", max_bytes=9000, flush_bytes=500)
    if synced:
        sync()
    part = flash / "log.salz.000002"
    part.write_bytes(harm(part.read_bytes()))
    before = on_disk(flash)
    for _ in range(2):
        done = sync("--delete")
        assert done.returncode == 1 and b"log.salz.000002" in done.stderr
    read = run_salz("cat", home / "kept" / "log.salz")
    found = numbers(read.stdout)
    assert read.returncode == (not synced)
    assert on_disk(flash) == before and found == sorted(set(found)) and found[-1] == 1999
    assert (len(found) == 2000) == synced


def test_a_missing_part_is_a_gap_in_the_archive_until_it_comes_back(flash, home, sync):
    make_log(flash / "log.salz", max_bytes=9000, flush_bytes=500)
    (flash / "log.salz.000002").rename(home / "away")
    assert sync("--delete").returncode == 1
    read = run_salz("cat", home / "kept" / "log.salz")
    assert read.returncode == 1 and b"is missing" in read.stderr
    assert read.stdout == run_salz("cat", flash / "log.salz").stdout
    (home / "away").rename(flash / "log.salz.000002")
    done = sync("--delete")
    assert done.returncode == 0 and b"fills its gap" in done.stdout and not on_disk(flash)
    assert numbers(whole(home / "kept" / "log.salz")) == list(range(2000))


def test_nothing_is_deleted_for_an_archive_that_has_changed(flash, home, sync):
    make_log(flash / "log.salz")
    sync()
    kept = home / "kept" / "log.salz"
    kept.write_bytes(kept.read_bytes()[:-1] + b"?")
    done = sync("--delete")
    assert done.returncode == 2 and b"not as sync left it" in done.stderr and on_disk(flash)


def test_sync_and_pull_leave_each_others_folders_alone(flash, home, sync, visit):
    make_log(flash / "log.salz")
    assert sync().returncode == visit("pull", "log.salz", "--compressed").returncode == 0
    before = files_in(home)
    assert visit("pull", "log.salz", "--compressed", "-f", "-o", "kept").returncode == 2
    assert visit("sync", "-o", ".").returncode == 2 and files_in(home) == before


def test_a_reboot_in_the_middle_is_an_error_and_the_next_run_carries_on(bridge, flash, home, sync):
    (flash / "log.salz").write_bytes(salz.compress(noise(60_000)))
    bridge.reboot_after = 60_000
    done = sync()
    assert done.returncode == 2 and b"restarted" in done.stderr
    bridge.moved = 0
    assert sync().returncode == 0 and bridge.moved < 45_000
    assert whole(home / "kept" / "log.salz") == noise(60_000)
    assert sorted(on_disk(home / "kept")) == [".log.salz.sync", "log.salz"]


def test_plain_text_of_a_logs_name_is_named_and_stays(flash, home, visit):
    text = b"time,celsius\n1700000000,21.5\n"
    (flash / "weather.csv").write_bytes(text)
    for first in 0, 50:
        make_log(flash / "weather.csv", range(first, first + 50))
        commands = ["ls"], ["pull", "weather.csv", "-o", "-"], ["sync", "-o", "kept", "--delete"]
        runs = [run_salz("cat", flash / "weather.csv")] + [visit(*each) for each in commands]
        for done in runs:
            said = done.stdout + done.stderr
            assert done.returncode == 0 and b"weather.csv is plain text" in said
            assert b"rotation" not in said
        assert on_disk(flash) == {"weather.csv": text}
    assert numbers(whole(home / "kept" / "weather.csv")) == list(range(100))


def test_a_backup_is_archived_apart_and_a_rotated_log_is_deleted_whole(flash, home, visit):
    make_log(flash / "x.salz", range(10))
    (flash / "x.salz").rename(flash / "x.salz.20261221")
    make_log(flash / "x.salz", max_bytes=4000)
    expected = whole(flash / "x.salz")
    assert visit("sync", "-o", "kept", "--delete").returncode == 0 and on_disk(flash) == {}
    assert whole(home / "kept" / "x.salz") == expected
    assert numbers(whole(home / "kept" / "x.salz.20261221.salz")) == list(range(10))
