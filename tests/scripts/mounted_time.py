"""Times the use of a mount. It imports nothing of salz before a clock starts."""

import gc
import os
import sys
from time import ticks_diff, ticks_us

POINT, FOLDER = "/data", "/bench"
FILE = POINT + "/log.csv"


def line(number):
    wobble = number * number * 7919 % 100003
    return "%d,%d.%d,%d,%d\n" % (
        800_000_000 + number,
        20 + number // 900 % 5,
        number // 90 % 10,
        14000 + wobble % 64,
        4100 - number // 50,
    )


def timed(function, *arguments):
    start = ticks_us()
    function(*arguments)
    return ticks_diff(ticks_us(), start)


def attach(options):
    import salz

    salz.mount(POINT, FOLDER, **options)


def append(path, text):
    with open(path, "a") as file:
        file.write(text)


def appends(path, count, lines, first=0):
    """Return the microseconds of each of so many calls that open, write these lines and close."""
    texts = ("".join(line(first + call * lines + n) for n in range(lines)) for call in range(count))
    return [timed(append, path, text) for text in texts]


def flushes(path, options, count, lines):
    """Return the microseconds of each write and flush of a log that stays open."""
    import salz

    def write(text):
        log.write(text)
        log.flush()

    with salz.open(path, **options) as log:
        texts = ("".join(line(call * lines + n) for n in range(lines)) for call in range(count))
        return [timed(write, text) for text in texts]


def sizes(path):
    """Return a log's size, the microseconds of three askings, and whether a decoder was loaded."""
    import salz

    ask = (lambda: os.stat(path)[6]) if path == FILE else lambda: salz.size(path)
    gc.collect()
    taken = [timed(ask) for _ in range(3)]
    return ask(), taken, any(name.startswith(("salz.read", "salz.decod")) for name in sys.modules)


def catch_up(path, bookmark):
    """Return the lines after a bookmark, the microseconds that they take, and the next bookmark."""
    import salz

    start = ticks_us()
    with salz.open(path, "rb", after=bookmark) as file:
        count = sum(1 for _ in file)
    return count, ticks_diff(ticks_us(), start), file.bookmark()


def last_bookmark(path):
    import salz

    return salz.open(path, "rb", last=0).bookmark()


def readme_logger(sensor, count):
    """Return the readings of so many rounds, and the microseconds of each."""
    import random

    readings = [0] * count
    taken = [0] * count
    for number in range(count):
        reading = gc.mem_free() if sensor == "heap" else 14000 + random.getrandbits(6)
        start = ticks_us()
        with open(FILE, "a") as file:
            print(800_000_000 + 10 * number, reading, sep=",", file=file)
        readings[number], taken[number] = reading, ticks_diff(ticks_us(), start)
    return readings, taken


def clear(folder=FOLDER):
    try:
        for name in os.listdir(folder):
            os.remove(folder + "/" + name)
        os.rmdir(folder)
    except OSError:
        pass
