"""A batch needs a large piece of heap for its kernel, one for its spool, and no other."""

import pytest

from bench import board_log
from support import load

pytestmark = pytest.mark.board

LOGGERS = {
    "mount": (
        f"salz.mount('/data', {board_log.FOLDER!r}, journal=256)\nlog = open('/data/a', 'a')",
        f"{board_log.FOLDER}/a.salz",
    ),
    "open": (f"log = salz.open({board_log.NAME!r}, format='fields', journal=256)", board_log.NAME),
}
SMALL, SPOOL, KERNEL = 3072, 5632, 7680


@pytest.mark.parametrize("way", LOGGERS)
def test_a_batch_is_made_in_a_heap_with_two_large_pieces(board, pytestconfig, way):
    code = pytestconfig.getoption("--code") or "native"
    if board.identify().arch != "armv6m" or code != "native":
        pytest.skip("the sizes are for LLVM's code on a Pico")
    opening, part = LOGGERS[way]
    try:
        board.reset()
        board_log.remove(board)
        load(board, "pieces")
        board.run(f"import salz\n{opening}")
        board.run(f"held = cut_heap({SMALL}, {SPOOL}, {KERNEL})")
        board.run("log.write('1,2\\n' * 99)\nlog.close()")
        assert board.call("__import__('os').stat", part)[6] > 0
    finally:
        board.reset()
        board_log.remove(board)
