"""memory_budget.md is true. After a change to the firmware, run `make budget`."""

import re

import pytest

from bench import budget
from bench.markdown import described

PAGE = budget.PAGE.read_text()
UNIX, _, BOARD = PAGE.partition("## Measured on the unix port")[2].partition(budget.BOARD_HEADING)


def figures(text):
    return [int(cell.replace(",", "")) for cell in re.findall(r"(?<=\| )[\d,]+(?= \|)", text)]


def test_the_buffers_are_as_the_page_says():
    assert budget.buffers() in PAGE


def test_the_unix_ports_figures_are_as_the_page_says(unix):
    # The collector is conservative, and another build lays out its objects a little differently.
    tolerance = 0.06 if str(unix.identify()) in UNIX else 0.3
    assert figures(budget.unix_section(unix)) == pytest.approx(figures(UNIX), rel=tolerance)


@pytest.mark.board
def test_the_boards_figures_are_as_the_page_says(board, port):
    if described(board.identify(), port) not in BOARD:
        pytest.skip("the page was measured on another board or release")
    heaps, imports = BOARD.split("| Options | Code")
    assert figures(budget.heaps(board)) == pytest.approx(figures(heaps), abs=32)
    code, peak = budget.code_and_peak(board, *budget.IMPORTS[0])
    assert [code, peak] == pytest.approx(figures(imports)[2:4], rel=0.1)
    assert code <= 20 * 1024 and peak <= 100 * 1024
