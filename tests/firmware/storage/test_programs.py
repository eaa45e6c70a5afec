"""A seeded share of tests/programs.py."""

import programs
from salz_host.device.unix_link import UnixLink

FAULTS = {"ctrl_c", "raised_error", "returned_error", "collection", "cut", "callback", "short heap"}


def test_random_programs_on_a_faulty_disk_lose_nothing(unix_package):
    with UnixLink(programs.HEAP, unix_package) as link:
        failures, faults = programs.run(link, range(200))
    assert failures == {}
    assert {fault for fault, count in faults.items() if count} >= FAULTS | {"full disk"}
