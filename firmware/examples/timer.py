"""Logs from a Timer while the main program logs events of its own, in the same log."""

import gc
import sys
import time

import machine

import salz

log = salz.open("events.salz", header="time,what,value\n", min_free=65536)


def sample(timer: object) -> None:
    print(time.time(), "free", gc.mem_free(), sep=",", file=log)  # type: ignore[attr-defined]


timer = machine.Timer(0 if sys.platform == "esp32" else -1)
timer.init(period=100, callback=sample)
try:
    for count in range(1 << 29):
        print(time.time(), "round", count, sep=",", file=log)
        time.sleep(1)
finally:
    timer.deinit()
    log.close()
