"""header and journal, under CPython."""

import gzip
import random

import pytest

import salz
import salz_host
from records import line, make_log, numbers, on_disk, whole
from salz.settings import FORMATS
from support import load, noise

HEADER = "number,square,state\n"
TOP = HEADER.encode()


@pytest.fixture
def path(tmp_path):
    return str(tmp_path / "log.salz")


def wake(path, records, mode="a", **options):
    with salz.open(path, mode, **options) as log:
        for number in records:
            log.write(line(number))


@pytest.mark.parametrize("journal", [False, True])
@pytest.mark.parametrize("format", ["dense", "lz77", "gzip", "zlib"])
@pytest.mark.sampled
def test_a_header_shows_once_after_any_boots_and_dropped_parts(path, tmp_path, format, journal):
    for first in range(0, 3000, 25):
        options = {"max_bytes": 8000, "header": HEADER, "journal": journal, "format": format}
        wake(path, range(first, first + 25), **options)
        assert sum(map(len, on_disk(tmp_path).values())) <= 8000
    data = whole(path)
    found = numbers(data[len(TOP) :])
    assert data.startswith(TOP) and found == list(range(found[0], 3000)) and 0 < found[0] < 2800


@pytest.mark.parametrize("journal", [False, True])
def test_a_header_shows_again_only_where_it_changes(path, journal):
    for number, header in enumerate([None, "a\n", "a\n", b"b\n", None, "b\n", "a\n"]):
        wake(path, [number], header=header, journal=journal)
    lines = list(map(line, range(7)))
    assert whole(path) == b"%sa\n%s%sb\n%s%s%sa\n%s" % tuple(lines)


@pytest.mark.parametrize("journal", [False, True])
def test_a_log_with_no_records_reads_as_its_header(path, journal):
    for _ in range(2):
        wake(path, [], header=HEADER, journal=journal)
        assert whole(path) == TOP


def test_gunzip_reads_a_part_with_its_header(path, tmp_path):
    wake(path, range(5), header=HEADER, format="gzip")
    assert gzip.decompress(on_disk(tmp_path)["log.salz"]) == TOP + b"".join(map(line, range(5)))


@pytest.mark.parametrize(
    "options, error",
    [
        ({"header": 5}, TypeError),
        ({"header": "x" * 300, "max_bytes": 1000}, ValueError),
        ({"min_free": -1}, ValueError),
        ({"min_free": "64K"}, ValueError),
        ({"journal": -1}, ValueError),
        ({"journal": "yes"}, ValueError),
        ({"journal": True, "window": 100}, ValueError),
        ({"journal": True, "jurnal": 1}, TypeError),
    ],
    ids=str,
)
def test_bad_options_touch_no_file(path, tmp_path, options, error):
    with pytest.raises(error):
        salz.open(path, **options)
    assert on_disk(tmp_path) == {}


@pytest.mark.parametrize("format", FORMATS)
def test_a_log_is_reopened_with_or_without_its_journal_and_loses_nothing(path, tmp_path, format):
    rng = random.Random(format)
    for first in range(0, 600, 5):
        journal = rng.choice([0, 300, 300, 300, 300, 900, True])
        wake(path, range(first, first + 5), journal=journal, format=format)
        assert ("log.salz.journal" in on_disk(tmp_path)) == bool(journal)
    assert numbers(whole(path)) == list(range(600))


def test_a_line_a_wake_takes_little_more_than_a_log_kept_open(path, tmp_path):
    for number in range(2000):
        wake(path, [number], journal=True)
    batch = on_disk(tmp_path)["log.salz"]
    data = salz_host.decompress(batch)
    assert len(data) > 18_000 and len(batch) < 1.05 * len(salz.compress(data))


@pytest.mark.parametrize("journal", [False, True])
def test_mode_w_erases_the_journal_too(path, journal):
    wake(path, range(300), journal=500, max_bytes=3000, flush_bytes=50)
    wake(path, [7], "w", journal=journal)
    assert numbers(whole(path)) == [7]


@pytest.mark.parametrize("journal", [True, 10**6])
def test_noise_and_a_journal_stay_within_the_smallest_cap(path, tmp_path, journal):
    data = noise(6000)
    with salz.open(path, max_bytes=1000, journal=journal, header="h" * 60) as log:
        for start in range(0, len(data), 150):
            log.write(data[start : start + 150])
            assert sum(map(len, on_disk(tmp_path).values())) <= 1000
    assert data.endswith(whole(path)[60:]) and len(whole(path)) > 200


def test_a_lower_cap_holds_from_the_next_wake(path, tmp_path):
    wake(path, range(2000), max_bytes=20_000, journal=True)
    wake(path, [2000], max_bytes=5000, journal=True)
    assert sum(map(len, on_disk(tmp_path).values())) <= 5000 and numbers(whole(path))[-1] == 2000


@pytest.mark.parametrize(
    "spoil", [lambda data: data[:-3], lambda data: data[:-9] + b"?" + data[-8:]]
)
def test_damage_in_a_journal_is_kept_as_a_gap_and_logging_goes_on(path, tmp_path, spoil):
    for number in range(10):
        wake(path, [number], journal=True)
    journal = tmp_path / "log.salz.journal"
    journal.write_bytes(spoil(journal.read_bytes()))
    wake(path, [10])
    with pytest.warns(salz_host.GapWarning), salz_host.open_log(path, gaps="warn") as file:
        assert numbers(file.read()) == [*range(9), 10]


@pytest.mark.unbundled
def test_a_wake_that_only_appends_loads_no_kernel(unix, path):
    load(unix, "logger")
    options = {"journal": True, "min_free": 1000, "header": HEADER}
    make_log(path, [0], **options)
    unix.call("log_records", path, 1, 1, options)
    loaded = unix.call("loaded")
    assert "salz.storage.journal" in loaded
    assert [name for name in loaded if "coding" in name or name.endswith(("parts", "batch"))] == []
