"""A Timer and the main program print to one file of a mount. It needs habitat.py's names."""
# ruff: noqa: F821

import random
import sys

import machine

import salz

PROGRAMS_CALLS = 3  # besides those of this script and of the host, which make eight


def nested(calls, function):
    return nested(calls - 1, function) if calls else function()


def share_with_a_timer():
    """Return each writer's range of lines in the file, the Timer's count, and the bytes stored."""
    clear("/timed")
    salz.mount("/data", "/timed", max_bytes=4000)
    file = open("/data/log.csv", "a")
    ticks = [0]

    def tick(timer):
        print("timer", ticks[0], 0, "end", sep=",", file=file)
        ticks[0] += 1
        if ticks[0] % 8 == 0:
            file.flush()

    def log(first=0):
        for number in range(first, first + 200):
            print("main", number, random.getrandbits(30) * 99991, "end", sep=",", file=file)
            if number % 20 == 0:
                with open("/data/log.csv", "a") as again:
                    again.write("")

    def read():
        with open("/data/log.csv") as again:
            runs = {}  # by writer: its first number, and its next
            for line in again:
                writer, number, _, end = line.split(",")
                run = runs.setdefault(writer, [int(number), int(number)])
                assert int(number) == run[1] and end == "end\n"
                run[1] += 1
            return runs

    nested(PROGRAMS_CALLS, log)
    assert bytes_below("/timed") <= 4000
    timer = machine.Timer(0 if sys.platform == "esp32" else -1)
    timer.init(period=37, callback=tick)
    try:
        log(200)
    finally:
        timer.deinit()
    file.close()
    return nested(PROGRAMS_CALLS, read), ticks[0], bytes_below("/timed")
