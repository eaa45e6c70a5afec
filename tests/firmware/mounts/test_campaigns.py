"""A seeded share of twins.py, of programs.py through a mount, and of uploads.py."""

import programs
import twins
import uploads
from salz_host.device.unix_link import UnixLink


def test_random_operations_give_what_they_do_in_a_plain_folder(unix_package):
    with UnixLink("8M", unix_package) as link:
        assert twins.run(link, [*range(60), 4351, 7432]) == {}


def test_random_programs_on_a_faulty_disk_lose_nothing(unix_package):
    with UnixLink(programs.HEAP, unix_package) as link:
        failures, faults = programs.run(link, range(100), "MountedProgram")
    assert failures == {}
    assert all(faults[kind] for kind in ("ctrl_c", "returned_error", "cut", "callback", "rotation"))


def test_an_uploader_that_is_cut_off_misses_no_record(unix):
    assert uploads.run(unix, range(8))["records"] > 1000
