"""Power cuts and full disks, on real littlefs and FAT."""

import pytest

import salz_host
from records import in_parts, numbers
from support import load

CAP = 3000
LATER = list(range(9000, 9010))


def cuts(link, kind, records):
    load(link, "flash")
    for _ in range(link.call("record_run", kind, records, CAP)):
        flushed, begun, outcomes = link.call("cut_next", kind, CAP)
        for torn, files in enumerate(outcomes):
            yield flushed, begun, bool(torn), files


def check(found, flushed, begun, files):
    earlier = found[: -len(LATER)]
    assert found[-len(LATER) :] == LATER
    first = earlier[0] if earlier else 0
    assert earlier == list(range(first, first + len(earlier)))
    assert flushed <= first + len(earlier) <= begun
    size = sum(map(len, files.values()))
    assert size <= CAP and (first == 0 or size > CAP // 2)
    return first


def test_littlefs_loses_no_flushed_record_at_any_cut(unix):
    firsts = [
        check(in_parts(files), flushed, begun, files)
        for flushed, begun, _, files in cuts(unix, "littlefs", 1100)
    ]
    assert len(firsts) >= 2000 and firsts[-1] > 0
    print(len(firsts), "cuts")


def test_fat_loses_no_flushed_record_at_any_cut(unix):
    """FAT updates in place, so this holds only where a sector is written whole or not at all.

    A cut while a dropped part is being deleted can leave it behind under its 8.3 name.
    """
    firsts = []
    for flushed, begun, torn, listing in cuts(unix, "fat", 4000):
        files = {
            name: data for name, data in (listing or {}).items() if name.startswith("log.salz")
        }
        found = [n for name in sorted(files) for n in numbers(salz_host.recover(files[name]).data)]
        assert found == sorted(set(found))
        if not torn:
            firsts.append(check(found, flushed, begun, files))
    assert len(firsts) >= 1000 and firsts[-1] > 0
    print(len(firsts), "cuts")


@pytest.mark.parametrize("explicit", [False, True])
@pytest.mark.parametrize("kind", ["littlefs", "fat"])
def test_a_full_disk_raises_loses_nothing_and_recovers(device, kind, explicit):
    load(device, "flash")
    errors, flushed, while_full, count, at_last = device.call("fill_up", kind, explicit)
    assert errors == [28] * 7
    kept = numbers(salz_host.recover(while_full).data)
    assert kept == list(range(len(kept))) and len(kept) >= max(flushed, 100)
    assert numbers(salz_host.decompress(at_last)) == list(range(count))


@pytest.mark.board
def test_logging_allocates_nothing(board):
    load(board, "flash")
    assert board.call("allocated_by_logging") == 0
