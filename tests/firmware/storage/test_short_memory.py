"""A short heap or stack loses nothing, crashes nothing, and is never taken for damage."""

import pytest

from records import line, numbers, of_files
from support import load

ADVISED_STACK = 16384  # in docs/logging.md


@pytest.mark.parametrize("free", range(14_000, 40_000, 4000))
def test_a_journal_goes_on_with_no_room_for_a_batch_and_compresses_later(mishap, free):
    """More or less of the batch's code fits, and stays loaded."""
    size, files = mishap("wakes_in_a_short_heap", free, 200)
    assert size > 3000 and len(files["log.salz.journal"]) < 100
    assert numbers(of_files(files)) == list(range(201))


@pytest.mark.parametrize("gaps", ["raise", "skip"])
@pytest.mark.parametrize(
    "options", [{}, {"format": "fields"}, {"format": "gzip"}, {"journal": True}], ids=str
)
def test_a_heap_in_small_pieces_raises_memory_error(mishap, options, gaps):
    outcomes = mishap("read_in_a_heap_of_pieces", options, gaps)
    assert outcomes == [(400, "MemoryError"), (1, "MemoryError")]


@pytest.mark.board
@pytest.mark.chip
def test_a_thread_works_with_the_advised_stack_and_is_told_of_it_with_less(board):
    if board.evaluate("__import__('sys').platform") != "esp32":
        pytest.skip("an emulated RP2 has no second core")
    outcomes = []
    for stack in 0, 8192, ADVISED_STACK:
        board.reset()
        load(board, "logger", "stacks")
        outcomes.append(board.call("in_a_thread", stack, "thread.salz"))
        board.call("remove_log", "thread.salz")
    assert all(f"stack_size({ADVISED_STACK})" in outcome for outcome in outcomes[:2])
    assert outcomes[2][0] == line(299) and outcomes[2][1] > 100
