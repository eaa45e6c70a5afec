"""The short set, which runs on every chip: deploy, the pinned vectors, a log and its pull."""

import pytest

import salz
from records import numbers
from salz_host.build.firmware import source_files
from salz_host.device.remote import RemoteCompressor
from support import BOARD_PAIRS, load, run_salz
from vectors import MODELLED, mismatches

pytestmark = [pytest.mark.board, pytest.mark.chip]


@pytest.mark.parametrize("form", ["as installed", "from source"])
def test_the_board_gives_the_pinned_bytes(board, form, request):
    if form == "from source":  # then the board's own compiler makes the code
        encoders = "fields", "samples", "dense", "gzip", "a1"
        request.getfixturevalue("reinstall")(source_files(encoders))
    assert mismatches(board, BOARD_PAIRS) == []
    for pair in MODELLED:
        board.reset()  # a small board cannot hold all the code at once
        assert mismatches(board, [pair]) == []


def test_the_heap_that_verify_reports_is_true_time_after_time(board):
    for options in {}, {}, {"window": 256}, {}:
        compressor = RemoteCompressor(board, len, options)
        compressor.close()
        assert 500 < compressor.usage.heap - salz.memory(**options) < 1536


def test_a_rotated_log_is_pulled_whole(port, connect):
    with connect() as link:
        load(link, "logger")
        link.call(
            "log_records", "chip.salz", 0, 500, {"mode": "w", "max_bytes": 8000, "flush_bytes": 200}
        )
    done = run_salz("pull", "chip.salz", "-o", "-", "--port", port)
    assert done.returncode == 0, done.stderr
    assert numbers(done.stdout) == list(range(500))
    with connect() as link:
        load(link, "logger")
        assert link.call("remove_log", "chip.salz") > 1


def test_errors_and_callbacks_leave_a_logs_kernel_safely(board):
    load(board, "logger", "sharing")
    raised, stream = board.call("refusals", "chip.salz")
    assert raised == ["TypeError", "ValueError"] and salz.decompress(stream) == b"1,2\n"
    ticks = board.call("with_schedule", "chip.salz", 40, {})
    data = salz.decompress(board.evaluate("open('chip.salz', 'rb').read()"))
    assert data.count(b"main,") == 40 and data.count(b"timer,") == ticks > 0
    board.call("remove_log", "chip.salz")
