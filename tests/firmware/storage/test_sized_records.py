"""A log of samples changes part only between records, however it is written."""

import os
import random
import struct

import pytest

import salz
import salz_host
from records import on_disk, whole
from salz.storage import disk
from support import failing

LIMITS = {
    "a cap": {"max_bytes": 4000},
    "the least cap": {"max_bytes": 1000, "lines": False},
    "a journal": {"max_bytes": 6000, "journal": True},
    "batches of many blocks": {"max_bytes": 16000, "journal": 4000, "flush_bytes": 100},
}
# The sizes of the writes, the share of them that a flush follows, and the first write's size.
WAYS = {
    "a record a write": ([10], 0.1, 10),
    "bursts": ([1000, 5000], 0, 10),
    "any sizes": ([1, 7, 33, 700], 0.3, 3),
    "never on a boundary": ([10, 20], 0, 3),
    "always flushed within a record": ([50], 1, 3),
}


def records(count):
    noise = random.Random(0).randrange
    return b"".join(struct.pack("<Ihhh", n, noise(9999), 10, noise(999)) for n in range(count))


def check(folder, written, cap):
    """Each part begins on a record, and the log is the end of what was written."""
    files = on_disk(folder)
    assert sum(map(len, files.values())) <= cap
    parts = [salz_host.decompress(files[name]) for name in sorted(files) if "journal" not in name]
    kept = whole(folder / "log.salz")
    assert written.endswith(kept) and (len(written) - len(kept)) % 10 == 0
    assert all(len(part) % 10 == 0 for part in list(filter(None, parts))[:-1])
    return kept


@pytest.mark.parametrize("limits", LIMITS.values(), ids=LIMITS)
@pytest.mark.parametrize("sizes, flushes, first", WAYS.values(), ids=WAYS)
@pytest.mark.sampled
def test_what_rotation_leaves_begins_on_a_record(tmp_path, limits, sizes, flushes, first):
    data, rng = records(limits["max_bytes"] // 3), random.Random(1)
    path = str(tmp_path / "log.salz")
    with salz.open(path, format="samples", record="<Ihhh", **limits) as log:
        at = log.write(data[:first])
        while at < len(data):
            at += log.write(data[at : at + rng.choice(sizes)])
            if rng.random() < flushes:
                log.flush()
                if rng.random() < 0.05:
                    check(tmp_path, data[:at], limits["max_bytes"])
    kept = check(tmp_path, data, limits["max_bytes"])
    assert limits["max_bytes"] // 2 < len(kept) < len(data)
    with salz.open(path, "rb") as file:
        assert file.read() == kept


@pytest.mark.parametrize("calls", range(4))
def test_a_batch_that_is_cut_short_goes_on_in_the_same_part(tmp_path, calls):
    options = {"format": "samples", "record": "<Ihhh", "max_bytes": 16000, "flush_bytes": 100}
    data, path = records(380), str(tmp_path / "log.salz")
    with salz.open(path, journal=1 << 20, **options | {"max_bytes": None}) as log:
        for at in range(0, len(data), 37):
            log.write(data[at : at + 37])
            log.flush()
    options["max_bytes"] = 8000
    with failing(disk.Write, "run", calls, OSError(5)):
        salz.open(path, journal=300, **options)
    salz.open(path, **options).close()
    assert check(tmp_path, data, 8000) == data and not os.path.exists(path + ".journal")


def test_a_last_record_that_is_cut_short_is_kept(tmp_path):
    with salz.open(path := str(tmp_path / "log.salz"), format="samples", record="<Ihhh") as log:
        log.write(records(50)[:-3])
    assert whole(path) == records(50)[:-3]
