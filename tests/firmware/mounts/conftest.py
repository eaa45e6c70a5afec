import pytest

from support import load


@pytest.fixture
def mounted(unix):
    """The unix port, with a mount of an empty littlefs at /data."""
    unix.patience = 600  # for weeks of logging in one call
    load(unix, "flash", "mounted")
    unix.run("flash = boot('littlefs', Flash(512, 800), True)")
    return unix
