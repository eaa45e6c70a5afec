"""A log that takes a line a second, on a clock that jumps where the program would sleep."""

import gc
import io
import random
import time

import salz
import salz.log

SENSORS = {"heap": gc.mem_free, "noise": lambda: 14000 + random.getrandbits(6)}
clock = io.BytesIO()  # its position is the time: `tell` is in C, as `ticks_ms` is


def log_readings(path, options, sensor, count):
    """Return the microseconds in `print`, the most that one took, and the log, still open."""
    salz.log.ticks_ms = clock.tell  # that bundle has the Line
    random.seed(1)
    read = SENSORS[sensor]
    epoch = time.time()
    log = salz.open(path, **options)
    total = longest = 0
    for second in range(count):
        now, reading = epoch + second, read()
        start = time.ticks_us()
        print(now, reading, sep=",", file=log)
        taken = time.ticks_diff(time.ticks_us(), start)
        total += taken
        longest = max(longest, taken)
        clock.seek(1000, 1)
    return total, longest, log


def time_flushes(path, options, count):
    """Return the microseconds of each `flush`, with one line before it."""
    taken = []
    with salz.open(path, **options) as log:
        for second in range(count):
            print(time.time() + second, gc.mem_free(), sep=",", file=log)
            start = time.ticks_us()
            log.flush()
            taken.append(time.ticks_diff(time.ticks_us(), start))
    return taken
