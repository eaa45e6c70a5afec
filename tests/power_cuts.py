"""Power cuts on real littlefs and FAT. `python tests/power_cuts.py` makes every one of them."""

import random

from records import numbers, of_files
from salz_host.device.unix_link import UnixLink
from support import load

HEADER = b"number,square,state\n"
SMALL = {"flush_bytes": 150}
CAPPED = SMALL | {"max_bytes": 3000}
JOURNAL = {"max_bytes": 4000, "journal": 700, "header": HEADER}
FIELDS = JOURNAL | SMALL | {"format": "fields", "max_bytes": 3000}
ROOMY = {"min_free": 3000, "journal": 2500, "header": HEADER, "flush_bytes": 300}
# For each: records, the wakes' (records, options) in turn, and the bytes of disk left for the log.
RUNS = {
    "one run under a cap": (1100, [(1100, CAPPED)], 0),
    "a journal under a cap": (1000, [(9, JOURNAL)], 0),
    "a journal with min_free": (2600, [(40, ROOMY)], 11_000),
    "with and without a journal": (700, [(30, JOURNAL), (7, JOURNAL | {"journal": 0})], 0),
    "batches of many blocks": (2200, [(90, {"journal": 9000, "max_bytes": 80_000})], 0),
    "fields, with and without a journal": (900, [(30, FIELDS), (20, FIELDS | {"journal": 0})], 0),
}
SECOND, THIRD, LATER = 100_000, 200_000, 60


def check(kind, files, options, stretches):
    """The log holds each stretch (first, flushed, begun) in turn, less only what rotation drops."""
    data = of_files(files)
    header = options.get("header", b"")
    assert data.startswith(header) or not data
    found = numbers(data[len(header) :])
    size = sum(map(len, files.values()))
    assert size <= options.get("max_bytes", size)
    expected = []
    for first, flushed, begun in stretches:
        kept = [number for number in found if first <= number < first + SECOND]
        assert not kept or flushed <= kept[-1] + 1 <= begun
        expected += range(first, kept[-1] + 1 if kept else flushed)
    assert found == expected[len(expected) - len(found) :]
    dropped = len(expected) - len(found)
    # Clusters that cuts leak on FAT can leave a min_free log room for little but its journal.
    assert not dropped or len(found) > (20 if kind == "fat" and "min_free" in options else 100)
    return dropped


def cuts(link, kind, name, share=1.0, **more):
    """Make a seeded share of a run's cuts. Return how many, and the most records dropped."""
    count, plans, room = RUNS[name]
    plans = [(each, options | more) for each, options in plans]
    options = plans[0][1]
    rng = random.Random(name)
    load(link, "flash", "cuts")
    made = dropped = skip = 0

    def examine(depth, stretches):
        straight, later = link.call("outcomes", depth, kind, THIRD, LATER, plans)
        check(kind, straight, options, stretches)
        return check(kind, later, options, [*stretches, (THIRD, THIRD + LATER, THIRD + LATER)])

    for _ in range(link.call("record", 0, kind, 0, count, plans, room)):
        # FAT updates in place, so it holds only where a sector is written whole or not at all.
        for torn in [False, True][: 1 + (kind != "fat")]:
            if rng.random() < share:
                before = (0, *link.call("cut", 0, skip, torn))
                skip = 0
                dropped = max(dropped, examine(0, [before]))
                made += 1
                if rng.random() < 0.15:  # and again, in the recovery
                    changes = link.call("record", 1, kind, SECOND, 10, plans, 0)
                    again = link.call("cut", 1, rng.randrange(changes), torn)
                    examine(1, [before, (SECOND, *again)])
                    made += 1
        skip += 1
    return made, dropped


if __name__ == "__main__":
    for kind in "littlefs", "fat":
        for name in RUNS:
            with UnixLink() as unix:
                print(f"{kind}, {name}: {cuts(unix, kind, name)[0]} cuts, no failure", flush=True)
