"""What an archive keeps of a log whose files are lost or damaged, and then come back."""

import os

import pytest

import salz
from records import line, make_log, numbers, on_disk
from salz_host import logs
from salz_host.archive import Archive, sync
from salz_host.device import remote_logs
from salz_host.device.files import BoardFiles
from salz_host.events import Gap
from support import failing

GAP = "gap"


def stream(*records, **options):
    return salz.compress(b"".join(map(line, records)), **options)


def flipped(data, at):
    return data[:at] + bytes([data[at] ^ 16]) + data[at + 1 :]


class Site:
    """A board whose parts a test lays out, and its archive."""

    def __init__(self, link, folder):
        self.flash, self.home = folder / "flash", folder / "home"
        self.flash.mkdir(), self.home.mkdir()
        self._board = BoardFiles(link)

    def visit(self, parts=None):
        if parts is not None:
            for path in self.flash.iterdir():
                path.unlink()
            for number, data in parts.items():
                (self.flash / logs.part_name("log.salz", number)).write_bytes(data)
        log = remote_logs.find(self._board, str(self.flash / "log.salz"))
        return sync(self._board, log, Archive(str(self.home), "log.salz"), lambda count: None)

    def kept(self):
        found = []
        for _, event in logs.read(str(self.home / "log.salz")):
            if isinstance(event, bytes):
                found += numbers(event)
            elif isinstance(event, Gap) and found[-1:] != [GAP]:
                found.append(GAP)
        return found


@pytest.fixture
def site(unix, tmp_path):
    return Site(unix, tmp_path)


@pytest.mark.parametrize("format", ["dense", "gzip", "zlib"])
@pytest.mark.parametrize("left", [None, b"", bytes(40), b"junk"])
def test_a_gap_is_kept_where_it_is_and_filled_there(site, format, left):
    parts = {number: stream(number, format=format) for number in range(3)}
    harmed = {n: data for n, data in (parts | {1: left}).items() if data is not None}
    assert site.visit(harmed).gaps and site.kept() == [0, GAP, 2]
    before = on_disk(site.home)
    assert site.visit(harmed).gaps and on_disk(site.home) == before
    report = site.visit(parts)
    assert (report.gaps, report.size, site.kept()) == ([], len(line(1)), [0, 1, 2])


def test_a_gap_at_either_end_of_the_archive_shows(site):
    site.visit({0: b"", 1: stream(1), 3: b""})
    assert site.kept() == [GAP, 1, GAP]
    site.visit({0: stream(0), 1: stream(1), 2: stream(2), 3: stream(3)})
    assert site.kept() == [0, 1, 2, 3]


def test_a_gap_outlasts_the_log(site):
    site.visit({0: stream(0), 2: stream(2)})
    assert not site.visit({0: stream(5), 1: stream(6), 2: stream(7)}).gaps
    assert site.kept() == [0, GAP, 2, 5, 6, 7]


@pytest.mark.parametrize("left", [None, b"", b"junk", stream(1)[:-3]])
def test_a_part_that_was_the_newest_is_not_doubled(site, left):
    site.visit({0: stream(0), 1: stream(1)})
    parts = {0: stream(0), 1: stream(1) + stream(2), 2: stream(3)}
    site.visit({n: data for n, data in (parts | {1: left}).items() if data is not None})
    assert site.kept() == [0, 1, GAP, 3]
    assert not site.visit(parts).gaps and site.kept() == [0, 1, 2, 3]


def test_parts_come_back_one_at_a_time_and_damaged_at_first(site):
    parts = {0: stream(0), 1: stream(1), 2: stream(2) + stream(3), 3: stream(4)}
    site.visit({0: parts[0], 3: parts[3]})
    site.visit({0: parts[0], 2: flipped(parts[2], 12), 3: parts[3]})
    assert site.kept() == [0, GAP, 3, 4]
    site.visit(parts | {2: flipped(parts[2], len(parts[2]) - 2)})
    assert site.kept() == [0, 1, GAP, 3, 4]
    assert not site.visit(parts).gaps and site.kept() == [0, 1, 2, 3, 4]


def test_other_records_never_take_the_place_of_archived_ones(site):
    site.visit({0: stream(0), 1: stream(1) + b"junk", 2: stream(2)})
    (gap,) = site.visit({0: stream(0), 1: stream(9), 2: stream(2)}).gaps
    assert "has changed" in gap and site.kept() == [0, 1, GAP, 2]


@pytest.mark.parametrize("calls", [0, 1])
def test_a_cut_while_a_part_is_mended_loses_nothing(site, calls):
    parts = {0: stream(0), 1: stream(1), 2: b""}
    site.visit(parts | {1: flipped(parts[1], 12)})
    with failing(os, "replace", calls, KeyboardInterrupt()):
        site.visit(parts)
    assert site.kept() == [0, GAP]
    assert not site.visit(parts).gaps and site.kept() == [0, 1]


def test_what_seemed_dropped_by_rotation_is_named_if_the_archive_lacks_it(site):
    parts = {number: stream(number) for number in range(3)}
    site.visit({1: parts[1], 2: parts[2]})
    site.visit({2: parts[2]})
    (gap,) = site.visit(parts).gaps
    assert "log.salz has records from before" in gap and site.kept() == [1, 2]


def test_a_journals_records_are_not_doubled_on_either_side_of_a_gap(site):
    (site.flash / "log.salz").write_bytes(stream(0))
    for number in 1, 2, 3:
        make_log(site.flash / "log.salz", [number], journal=True)
    site.visit()
    parts = {0: stream(0) + stream(1), 1: stream(2), 2: stream(3, 4)}
    site.visit({0: parts[0], 2: parts[2]})
    assert site.kept() == [0, 1, 2, 3, GAP, 4]
    assert not site.visit(parts).gaps and site.kept() == [0, 1, 2, 3, 4]


@pytest.mark.parametrize("synced, kept", [(False, [1, GAP]), (True, [1, 2])])
def test_damage_in_a_journal_is_a_gap_if_it_cost_records(site, synced, kept):
    for number in 1, 2:
        make_log(site.flash / "log.salz", [number], journal=True)
    if synced:
        site.visit()
    journal = site.flash / "log.salz.journal"
    journal.write_bytes(flipped(journal.read_bytes(), journal.stat().st_size - 8))
    assert site.visit().gaps and site.kept() == kept
    before = on_disk(site.home)
    assert site.visit().gaps and on_disk(site.home) == before


def test_a_stray_number_far_ahead_is_one_gap(site):
    site.visit({0: stream(0), 99_000: stream(1)})
    assert site.kept() == [0, GAP, 1]
    assert sum(map(len, on_disk(site.home).values())) < 500_000


def test_a_newest_part_that_is_mended_is_named_and_not_doubled(site):
    part = stream(0) + stream(1) + stream(2)
    site.visit({0: flipped(part, len(stream(0)) + 12)})
    (gap,) = site.visit({0: part}).gaps
    assert "has changed" in gap and site.kept() == [0, GAP, 2]


@pytest.mark.parametrize("later", [{}, {2: stream(3)}])
def test_a_newest_part_that_was_cut_short_loses_nothing_when_it_is_whole(site, later):
    parts = {0: stream(0), 1: stream(1) + stream(2)}
    site.visit(parts | {1: parts[1][:-6]})
    assert site.kept() == [0, 1, GAP]
    assert not site.visit(parts | later).gaps and site.kept() == [0, 1, 2] + [3] * len(later)
