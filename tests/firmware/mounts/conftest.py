import pytest

from support import load


@pytest.fixture
def mounted(unix):
    """The unix port, with a mount of an empty littlefs at /data."""
    load(unix, "flash", "mounted")
    unix.run("flash = boot('littlefs', Flash(512, 800), True)")
    return unix


@pytest.fixture
def short_of_room_on_xtensa(board, request):
    """The test still runs there. docs/boards.md has the limit."""
    if board.identify().arch == "xtensawin":
        reason = "the heap may take the RAM that the kernels' machine code needs"
        request.applymarker(pytest.mark.xfail(reason=reason, strict=False))
