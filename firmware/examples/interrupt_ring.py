"""An asyncio logger, fed from an interrupt through a ring buffer.

A flush can take tens of milliseconds, and a hard interrupt handler must not use a log. So the
handler only fills the ring, and a task empties it.
"""

import asyncio
import sys
from array import array
from time import ticks_ms  # type: ignore[attr-defined]

import machine

import salz

SIZE = 256
ring = array("i", range(SIZE))
head = 0  # only the handler changes this
tail = 0  # and only the task this, so they need no lock
dropped = 0
ready = asyncio.ThreadSafeFlag()  # type: ignore[attr-defined]


def sample(timer: object) -> None:
    global head, dropped
    if (head + 1) % SIZE == tail:
        dropped += 1
        return
    ring[head] = ticks_ms()  # stands in for your sensor
    head = (head + 1) % SIZE
    ready.set()


async def main() -> None:
    global tail
    with salz.open("samples.salz", min_free=65536) as log:
        timer = machine.Timer(0 if sys.platform == "esp32" else -1)
        timer.init(period=20, callback=sample)
        try:
            while True:
                await ready.wait()
                while tail != head:
                    print(ring[tail], dropped, sep=",", file=log)
                    tail = (tail + 1) % SIZE
        finally:
            timer.deinit()


asyncio.run(main())
