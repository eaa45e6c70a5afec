"""A seeded share of tests/programs.py."""

import pytest

import programs

FAULTS = {"ctrl_c", "raised_error", "returned_error", "collection", "cut", "callback", "short heap"}


@pytest.mark.parametrize("first", range(0, 400, 100))
def test_random_programs_on_a_faulty_disk_lose_nothing(unix, first):
    failures, faults = programs.run(unix, range(first, first + 100))
    assert failures == {}
    assert {fault for fault, count in faults.items() if count} >= FAULTS | {"full disk"}
