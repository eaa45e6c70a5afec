"""`min_free` drops only what it must, and seldom asks the filesystem."""

from statistics import median

import pytest

from records import numbers, of_files

both_stores = pytest.mark.parametrize("journal", [False, True])


@both_stores
def test_a_file_that_littlefs_counts_twice_makes_no_part_go(mishap, journal):
    free, before, after = mishap("beside_an_open_file", {"min_free": 65536, "journal": journal})
    assert 200_000 < free < 600_000 and len(before) > 1
    assert numbers(of_files(after)) == list(range(30_001))


@both_stores
def test_few_flushes_slow_down_as_the_disk_fills(mishap, journal):
    options = {"min_free": 65536, "journal": journal}
    empty, full = (mishap("reads_of_flushes", stored, options) for stored in (0, 1_000_000))
    assert median(full) < 1.5 * median(empty)
    assert sum(reads > 2000 for reads in full) < len(full) / 8
