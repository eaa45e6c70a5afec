"""The times of a mount's calls, and of sizes and bookmarks, on a board."""

import tempfile
from pathlib import Path
from statistics import median

from salz_host.device.unix_link import UnixLink
from support import load

from ... import board_log
from ...board_log import FOLDER, MOUNTING
from ...markdown import table

FILE = "/data/log.csv"
STORED = FOLDER + "/log.csv.salz"
_ONES = 450  # calls, which fill four blocks: littlefs copies the last at each, so their times vary
_TENS = 260  # calls, which make two batches


def begin(link, options=None, files=None):
    """Reset the board. Leave these files in the folder, and with options mount it."""
    link.reset()
    load(link, "mounted_time")
    link.run("clear()\nos.mkdir(FOLDER)")
    for name, content in (files or {}).items():
        board_log.append(link, f"{FOLDER}/{name}", content)
    if options is not None:
        link.call("attach", options)


def calls(link):
    found = {}
    begin(link)
    found["Open, append a line and close: a plain file"] = link.call("appends", STORED, _ONES, 1)
    for name, options in ("a mount", {}), ("a mount with `min_free`", MOUNTING):
        begin(link, options)
        link.call("appends", FILE, 10, 10)  # which loads what a running logger has
        found[f"The same, through {name}"] = link.call("appends", FILE, _ONES, 1)
    for name, options in ("Ten lines at a time", {}), ("The same, with `min_free`", MOUNTING):
        begin(link, options)
        taken = link.call("appends", FILE, _TENS, 10)
        found[f"{name}, until the first batch is done"] = taken[: _TENS * 2 // 3]
        found[f"{name}, through the second batch"] = taken[_TENS * 2 // 3 :] + link.call(
            "appends", FILE, _TENS // 3, 10, 10 * _TENS
        )
    begin(link)
    taken = link.call("flushes", STORED, {"journal": True, "format": "fields"}, _TENS * 4 // 3, 10)
    found["`salz.open` with a journal: ten lines and `flush`, likewise"] = taken[_TENS * 2 // 3 :]
    begin(link)
    link.run("clear()")
    rows = [
        [name, *(f"{each / 1000:.1f}" for each in (median(us), sum(us) / len(us), max(us)))]
        for name, us in found.items()
    ]
    return table(["Call", "Median ms", "Mean ms", "Most ms"], rows)


def written(options, lines, mounted):
    """Return the files of a log of so many lines, which the unix port writes."""
    with tempfile.TemporaryDirectory() as folder, UnixLink() as unix:
        load(unix, "mounted_time")
        unix.run(f"FOLDER = {folder!r}")
        if mounted:
            unix.call("attach", options)
            unix.call("appends", FILE, lines // 10, 10)
        else:
            unix.call("flushes", folder + "/log.csv.salz", options, lines // 60, 60)
        return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def sizes_and_bookmarks(link):
    logs = {
        "A mount's, by `os.stat`": ({}, 19_900, True),
        'By `salz.open`, `format="fields"`': ({"format": "fields"}, 19_320, False),
        "The same, rotating in nine parts": (
            {"format": "fields", "max_bytes": 24_000},
            30_000,
            False,
        ),
    }
    rows = []
    for name, (options, lines, mounted) in logs.items():
        begin(link, options if mounted else None, written(options, lines, mounted))
        size, (first, *later), has_decoder = link.call("sizes", FILE if mounted else STORED)
        assert not has_decoder
        bookmark = link.call("last_bookmark", STORED)
        taken = []
        for turn in range(6):
            if mounted:
                link.call("appends", FILE, 1, 60, lines + 60 * turn)
            else:
                link.call("flushes", STORED, options, 1, 60)
            count, microseconds, bookmark = link.call("catch_up", STORED, bookmark)
            assert count == 60
            taken.append(microseconds)
        times = first, max(later), median(taken), max(taken)
        rows.append([name, size, *(round(each / 1000) for each in times)])
    begin(link)
    link.run("clear()")
    columns = ["Bytes", "Size, first ms", "Size, later ms", "60 lines, median ms", "Most ms"]
    return table(["Log", *columns], rows)


def readme(link):
    """The board gives the times and the readings. The unix port writes four days of those."""
    rows = []
    for name, sensor in (
        ("`gc.mem_free()`, as in the README", "heap"),
        ("Six bits of noise", "noise"),
    ):
        begin(link, MOUNTING)
        readings, taken = link.call("readme_logger", sensor, 400)
        with UnixLink() as unix:
            load(unix, "flash", "mounted_room")
            text = b"".join(
                b"%d,%d\n" % (800_000_000 + 10 * n, readings[n % len(readings)])
                for n in range(36_000)
            )
            plain, mounted = (
                unix.call("blocks_taken", text, len(text), 1, True, m) for m in (False, True)
            )
        rows.append([name, len(text), 4 * plain, 4 * mounted, f"{median(taken) / 1000:.1f}"])
    begin(link)
    link.run("clear()")
    return table(["Reading", "Bytes", "Plain, KiB", "Mounted, KiB", "A line, median ms"], rows)
