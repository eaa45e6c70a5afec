"""What one wake from deep sleep costs. It imports nothing of salz before the clock starts."""

import gc
from time import ticks_diff, ticks_us


def scrub(depth):
    if depth:
        scrub(depth - 1)


def held():
    """Return the heap in use, once the stack has no old pointers for the collector to follow."""
    scrub(12)
    gc.collect()
    return gc.mem_alloc()


def wake(path, options, row, closing):
    """Return the microseconds that it takes, and the heap that stays held with the log."""
    before = held()
    start = ticks_us()
    import salz

    if path.startswith("/data/"):
        salz.mount("/data", "/bench", **options)
        log = open(path, "a")
    else:
        log = salz.open(path, **options)
    print(*row, sep=",", file=log)
    if closing:
        log.close()
    else:
        log.flush()
    taken = ticks_diff(ticks_us(), start)
    heap = held() - before
    log.close()
    return taken, heap
