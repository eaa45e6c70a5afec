"""Cuts the power at each block operation of a run. It needs flash.py's names."""
# ruff: noqa: F821

import sys

BLOCKS = 128
runs = []  # for the run and for a recovery from it: [the disk's image, its changes still to come]


def reboot(kind, image):
    module = sys.modules.get("salz.log")
    if module:
        module.opened.clear()
        module.claims.clear()
    return mount(kind, Flash(512, BLOCKS, image), blank=image is None)


def wakes(first, count, plans, progress):
    """Log records over wakes that take the plans in turn. `progress` is [flushed, begun]."""
    number = first
    turn = 0
    while number < first + count:
        each, options = plans[turn % len(plans)]
        turn += 1
        with salz.open(LOG, **options) as log:
            for _ in range(min(each, first + count - number)):
                progress[1] = number + 1
                log_record(log, number)
                number += 1
                if number % 17 in (3, 5):
                    log.flush()
                    progress[0] = number
        progress[0] = number


def record(depth, kind, first, count, plans, ballast):
    """Run from the image of the level above, or a new disk. Return how many changes it made."""
    del runs[depth:]
    flash = reboot(kind, runs[-1][0] if runs else None)
    if not runs:
        with open("/ram/ballast", "wb") as file:
            file.write(bytes(os.statvfs("/ram")[3] * 512 - ballast if ballast else 1))
    changes = []
    progress = [first, first]
    runs.append([bytearray(flash.data), changes])
    flash.watch = lambda start, data: changes.append((start, data, tuple(progress)))
    wakes(first, count, plans, progress)
    flash.watch = None
    changes.reverse()
    return len(changes)


def cut(depth, skip, torn):
    """Let `skip` changes happen, and half of the next if `torn`. Return (flushed, begun)."""
    image, changes = runs[depth]
    for _ in range(skip):
        start, data, _ = changes.pop()
        image[start : start + len(data)] = data
    start, data, progress = changes[-1]
    if torn:
        image[start : start + len(data) // 2] = data[: len(data) // 2]
    return progress


def logs():
    return {name: read("/ram/" + name) for name in os.listdir("/ram") if name.startswith("log.")}


def outcomes(depth, kind, first, count, plans):
    """Return the log's files straight after the cut, and after more wakes."""
    reboot(kind, runs[depth][0])
    straight = logs()
    wakes(first, count, plans, [0, 0])
    return straight, logs()
