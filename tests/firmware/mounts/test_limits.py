"""A mount's limits drop the oldest data, and no sooner than they must, whatever the habit."""

import pytest

from records import numbers
from salz_host.device.link import BoardError
from support import load


@pytest.fixture
def limited(mounted):
    load(mounted, "mounted_limits")
    return mounted


def is_unbroken(found, last):
    return found == list(range(found[0], last + 1))


@pytest.mark.parametrize("wakes", [False, True])
@pytest.mark.parametrize(
    "options, lines",
    [({"max_bytes": 4000}, 3), ({"min_free": 65536}, 45), ({"min_free": 65536}, 500)],
    ids=str,
)
@pytest.mark.sampled
def test_a_log_that_goes_on_outlasts_the_files_that_were_left(limited, options, lines, wakes):
    seen = limited.call("log_among_days", options, lines, wakes)
    assert all(has_log and is_unbroken(days, day) for day, (days, has_log) in enumerate(seen))
    assert 8 < len(seen[-1][0]) < 50


def test_files_that_are_renamed_each_day_go_by_their_age(limited):
    seen = limited.call("shifted_names", {"max_bytes": 12_000})
    assert all(names == list(range(len(names))) for names in seen) and 3 < len(seen[-1]) < 12


@pytest.mark.parametrize("names", [7, 12])
@pytest.mark.sampled
def test_files_that_are_written_over_go_by_their_age(limited, names):
    seen = limited.call("ring_of_names", {"max_bytes": 5000 * names}, names)
    assert all(is_unbroken(turns, turn) for turn, turns in enumerate(seen))
    assert 2 < len(seen[-1]) < names


def test_many_small_files_lose_nothing_below_the_cap(limited):
    firsts, most = limited.call("sensors", {"max_bytes": 50_000}, 24, 30, 1)
    assert firsts == [0] * 24 and most < 50_000


def test_files_that_grow_together_lose_their_beginnings_together(limited):
    firsts, most = limited.call("sensors", {"max_bytes": 60_000}, 10, 20, 150)
    kept = [20 * 150 - first for first in firsts]
    assert len(kept) == 10 and min(firsts) > 0 and min(kept) > max(kept) / 3
    assert 40_000 < most <= 60_000


def test_a_numbered_folder_goes_once_it_is_empty_and_comes_back_for_a_new_file(limited):
    names, days, has_data, sensors = limited.call("folder_a_day")
    assert "errors" in names and not {"0", "sensor1", "sensor2"} & set(names)
    assert is_unbroken(days, 59) and len(days) > 8 and all(has_data)
    assert sensors == [b"again\n"] * 2


@pytest.mark.parametrize(
    "name, errno", [("log1/a", "20"), ("none/a", "ENOENT"), ("no/1/a", "ENOENT")]
)
def test_no_other_folder_is_made_unasked(limited, name, errno):
    limited.run("start({'min_free': 8192})\nappend('log1', 'a')")
    with pytest.raises(BoardError, match=errno):
        limited.call("append", name, "a")
    assert limited.call("shown") == {"log1": b"a"}


def test_folders_that_the_program_has_emptied_go_before_any_data(limited):
    assert limited.call("visits_to_nested_folders") == [7] * 6


@pytest.mark.parametrize("options, states", [({"max_bytes": 16_000}, 2), ({"min_free": 8192}, 9)])
def test_files_that_are_saved_again_and_again_do_not_hurry_a_logs_batch(limited, options, states):
    sizes = limited.call("log_among_states", options, states)
    assert sizes["log.salz"] == 0 and sizes["log.salz.journal"] > 0


@pytest.mark.parametrize("stays_open", [False, True])
@pytest.mark.parametrize("options", [{}, {"journal": True}], ids=str)
@pytest.mark.sampled
def test_a_log_that_salz_open_writes_in_the_folder_is_not_taken_for_old(
    limited, options, stays_open
):
    days, events = limited.call("salz_open_among_days", options, stays_open)
    assert is_unbroken(days, 29) and days[0] > 10
    assert is_unbroken(numbers(events), 29) and numbers(events)[0] <= days[0]


@pytest.mark.parametrize(
    "change, made, state",
    [
        ("os.mkdir('/data/june')", "june", b"old\n"),
        ("with open('/data/state', 'w') as file: file.write('new' * 300)", "19", b"new" * 300),
    ],
    ids=["mkdir", "rewrite"],
)
def test_old_data_makes_way_for_any_change_on_a_full_disk(limited, change, made, state):
    names, found = limited.call("on_a_disk_that_another_file_filled", change)
    assert made in names and "0" not in names and found == state


@pytest.mark.unbundled
def test_with_no_heap_to_compress_whole_files_go_but_not_the_one_in_use(limited):
    days, log = limited.call("days_with_no_compressor")
    assert is_unbroken(days, 59) and 8 < len(days) < 50 and numbers(log) == list(range(60))
