"""Wakes, logs one reading, and sleeps. Install it as main.py, with `salz deploy --main`.

With a journal, a wake only appends its line. One wake in some hundred compresses them all.
"""

import gc
import time

import machine

import salz


def read() -> int:
    """Stands in for your sensor."""
    return gc.mem_free()  # type: ignore[attr-defined]


if machine.reset_cause() != getattr(machine, "DEEPSLEEP_RESET", machine.WDT_RESET):
    time.sleep(20)  # no command reaches a sleeping board: switch it off and on, and run one now

with salz.open("wakes.salz", header="time,reading\n", min_free=65536, journal=True) as log:
    print(time.time(), read(), sep=",", file=log)

machine.deepsleep(600_000)
