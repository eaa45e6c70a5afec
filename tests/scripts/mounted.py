"""Programs that use a mount on a block device in RAM. It needs flash.py's names."""
# ruff: noqa: F821

import os
import struct
import sys

import vfs

import salz

STUB_SIZE = 8  # of a first part that has been dropped


def text(first, count):
    return "".join("%d,%d,ok\n" % (n, n * n * 7919 % 100003) for n in range(first, first + count))


def boot(kind, flash, blank=False, **options):
    """Lose all that salz has in RAM, and mount again."""
    for name in "salz.disk", "salz.storage.names":
        for point, earlier in list(getattr(sys.modules.get(name), "mounted", {}).items()):
            earlier.appenders.clear()
            vfs.umount(point)
    mount(kind, flash, blank)
    salz.mount("/data", "/ram/logs", **options)
    return flash


def append(name, data):
    with open("/data/" + name, "a") as file:
        file.write(data)


def shown():
    return {name: read("/data/" + name) for name in os.listdir("/data")}


def stored_sizes():
    return {entry[0]: entry[3] for entry in os.ilistdir("/ram/logs")}


def rewrite():
    with open("/data/a", "w") as file:
        file.write("new\n")


CHANGES = {
    "rename": lambda: os.rename("/data/a", "/data/c"),
    "rename over another": lambda: os.rename("/data/a", "/data/b"),
    "rename over a plain file": lambda: os.rename("/data/a", "/data/plain"),
    "rewrite": rewrite,
}


def outcomes_of_cuts(kind, change):
    """Return what the mount shows before a change, after it, and after a cut at each step."""
    options = {"max_bytes": 16_000, "journal": 1200}
    flash = boot(kind, Flash(512, 160), True, **options)
    with open("/ram/logs/plain", "w") as file:
        file.write("plain\n")
    for first in range(0, 1200, 50):
        append("a", text(first, 50))
        append("b", text(first, 40))
    append("a", text(0, 3))
    assert sum(name.startswith("a.") for name in stored_sizes()) > 2
    before, image, writes = shown(), bytearray(flash.data), []
    flash.watch = lambda start, data: writes.append((start, data))
    CHANGES[change]()
    flash.watch = None
    after, others = shown(), []
    for start, data in writes:
        boot(kind, Flash(512, 160, image), **options)
        # FAT may leave a file that it was deleting under its short name.
        found = {name: data for name, data in shown().items() if "~" not in name}
        if found not in (before, after):
            others.append(found)
        image[start : start + len(data)] = data
    return before, after, others, len(writes)


def outcomes_of_callbacks(kind, change):
    """Return what shows after a change; and then with a callback at each of its writes in turn."""
    outcomes = []
    while True:
        flash = boot(kind, Flash(512, 160), True, journal=1200)
        append("a", text(0, 200))
        append("b", text(0, 3))
        with open("/ram/logs/plain", "w") as file:
            file.write("0")
        writes = []

        def watch(start, data, writes=writes):
            writes.append(start)
            if len(writes) == len(outcomes):
                append("event", "1")
                append("plain", "1")

        flash.watch = watch
        CHANGES[change]()
        flash.watch = None
        if len(writes) < len(outcomes):
            return outcomes
        outcomes.append(shown())


def overtake_a_batch(pause):
    """Let a batch take so many steps, and `salz.open` then finish it in a part of its own."""
    boot("littlefs", Flash(512, 400), True, journal=16384)
    count = 0
    while stored_sizes().get("a.salz.journal", 0) <= 16384:
        append("a", text(count, 10))
        count += 10
    for number in range(pause):
        append("b", text(number, 1))
    with salz.open("/data/a", format="gzip") as log:
        log.write(text(count, 1))
    for number in range(60):
        append("b", text(number, 10))
    files = {name: read("/ram/logs/" + name) for name in os.listdir("/ram/logs")}
    return os.stat("/data/a")[6], count + 1, files


def days(kind, count, each, options, wakes):
    """Write a file a day, whose names do not sort by age, beside a plain one.

    Returns the names in order, what shows at the end, the most that was stored and the least free.
    """
    flash = boot(kind, Flash(512, 400), True, **options)
    with open("/ram/logs/notes.txt", "w") as file:
        file.write("mine\n")
    names, most, least = [], 0, 1 << 29
    for day in range(count):
        names.append("day%02d.csv" % (day * 37 % 100))
        for first in range(0, each, 25):
            if wakes and first % wakes == 0:
                boot(kind, flash, **options)
            append(names[-1], text(day * each + first, 25))
            most = max(most, sum(stored_sizes().values()) - len("mine\n"))
        least = min(least, 512 * os.statvfs("/data")[3])
    return names, shown(), most, least


def steady(kind, files, options, wakes, calls):
    """Write several times what the limits allow, ten lines to a call.

    Returns the least and the most in parts once one has gone, and the least that is free.
    """
    flash = boot(kind, Flash(4096, 48) if kind == "littlefs" else Flash(512, 384), True, **options)
    stored, free = [], []
    for call in range(calls):
        if wakes and call % wakes == 0:
            boot(kind, flash, **options)
        append("abc"[call % files], text(10 * call, 10))
        sizes = stored_sizes()
        if stored or sizes["a.salz"] == STUB_SIZE:
            stored.append(sum(size for name, size in sizes.items() if "journal" not in name))
        block, _, _, blocks = os.statvfs("/data")[:4]
        free.append(block * blocks)
    return min(stored), max(stored), min(free)


def packed_and_rotated(options, size, keeps_open):
    """Write records of ten bytes, `size` bytes at a time. Return what is left, now and then."""
    boot("littlefs", Flash(512, 400), True, **options)
    record = "<IHI"
    data = b"".join(struct.pack(record, n, n * n * 7919 % 65521, n * n) for n in range(3000))
    left = []
    for _ in range(12):
        file = open("/data/a", "ab")
        for start in range(0, len(data), size):
            file.write(data[start : start + size])
            if not keeps_open:
                file.close()
                file = open("/data/a", "ab")
        file.close()
        left.append(os.stat("/data/a")[6])
    assert (data * 12).endswith(read("/data/a"))
    return left


def most_compressed_in_a_call(files, lines, mounted):
    """Return the most bytes that one write and flush gives the encoder, and all that they do."""
    boot("littlefs", Flash(4096, 256), True)
    from salz.storage.direct import Direct

    put, taken = Direct.put, []
    Direct.put = lambda self, data, count: (taken.append(count), put(self, data, count))
    if mounted:
        logs = [open("/data/%d" % number, "a") for number in range(files)]
    else:
        logs = [salz.open("/ram/log", journal=True)]
    most = total = 0
    for first in range(0, 15_000, lines):
        log = logs[first // lines % len(logs)]
        log.write(text(first, lines))
        log.flush()
        most, total = max(most, sum(taken)), total + sum(taken)
        taken.clear()
    return most, total
