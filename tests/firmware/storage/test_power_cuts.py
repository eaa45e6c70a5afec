"""Power cuts and full disks, on real littlefs and FAT."""

import pytest

import salz_host
from power_cuts import HEADER, RUNS, cuts
from records import numbers, of_files
from support import load

KINDS = ["littlefs", "fat"]


@pytest.mark.parametrize("name", RUNS)
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.sampled
def test_no_flushed_record_is_lost_repeated_or_invented_at_a_cut(unix, kind, name):
    made, _ = cuts(unix, kind, name, share=0.03)
    assert made >= 10


@pytest.mark.parametrize("options", [{}, {"journal": True}, {"journal": 2000}], ids=str)
@pytest.mark.parametrize("kind", KINDS)
def test_a_full_disk_keeps_all_that_was_flushed_and_no_damage(unix, kind, options):
    load(unix, "flash")
    errno, flushed, files = unix.call("fill_and_stop", kind, options)
    kept = numbers(of_files(files))
    assert errno == 28 and kept == list(range(len(kept))) and len(kept) >= max(flushed, 100)


@pytest.mark.parametrize("journal", [False, True, 3000])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.sampled
def test_min_free_takes_ten_times_a_disk_that_others_crowd(unix, kind, journal):
    load(unix, "flash")
    options = {"min_free": 8192, "header": HEADER, "journal": journal}
    count, size, least, files = unix.call("crowded", kind, 280, options)
    data = of_files(files)
    found = numbers(data[len(HEADER) :])
    assert data.startswith(HEADER) and found == list(range(found[0], count))
    assert size > 10 * 200 * 512 and least >= 8192 and len(files["other"]) > 49_000
    assert 1000 < len(found) < count / 2


@pytest.mark.parametrize("explicit", [False, True])
@pytest.mark.parametrize("kind", ["littlefs", "fat"])
def test_a_full_disk_raises_loses_nothing_and_recovers(device, kind, explicit):
    load(device, "flash")
    errors, flushed, while_full, count, at_last = device.call("fill_up", kind, explicit)
    assert errors == [28] * 7
    kept = numbers(salz_host.recover(bytes.fromhex(while_full)).data)
    assert kept == list(range(len(kept))) and len(kept) >= max(flushed, 100)
    assert numbers(salz_host.decompress(bytes.fromhex(at_last))) == list(range(count))


@pytest.mark.board
def test_writes_between_flushes_allocate_nothing(board):
    load(board, "flash")
    assert board.call("allocated_by_logging") == 0


@pytest.mark.parametrize("kind", KINDS)
def test_wakes_of_one_line_give_way_when_others_take_the_room(unix, kind):
    load(unix, "flash")
    count, frees, files = unix.call("squeezed", kind, {"min_free": 8192, "journal": 3000})
    found = numbers(of_files(files))
    assert found == list(range(found[0], count)) and len(found) > 100
    assert min(frees) >= 8192
