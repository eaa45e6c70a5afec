"""Wakes, logs a burst of readings, and sleeps. Install it as main.py.

Each wake starts a segment with no history, at a cost of 14 bytes, so one short line a wake
would not shrink. A burst does.
"""

import gc
import time

import machine

import salz


def read() -> int:
    """Stands in for your sensor."""
    return gc.mem_free()  # type: ignore[attr-defined]


with salz.open("bursts.salz", max_bytes=500_000) as log:
    for _ in range(50):
        print(time.time(), read(), sep=",", file=log)
        time.sleep(0.1)  # while it is awake, `salz pull` can reach the board

machine.deepsleep(600_000)
