import pytest

from salz_host.device.unix_link import UnixLink
from support import load


@pytest.fixture
def mishap(unix_package):
    """Calls a function of scripts/mishaps.py."""
    with UnixLink("4M", unix_package) as link:  # a small heap is quick to fill and to collect
        load(link, "faulty", "mishaps")
        yield link.call


@pytest.fixture(params=["littlefs", "fat"])
def kind(request):
    return request.param
