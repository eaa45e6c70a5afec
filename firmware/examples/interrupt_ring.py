"""A fast logger of packed records, fed from an interrupt through a ring buffer.

A flush can take tens of milliseconds, and a hard interrupt handler must not use a log. So the
handler only fills the ring, and a task empties it. docs/samples.md shows how to read the log.
"""

import asyncio
import struct
import sys
from time import ticks_ms  # type: ignore[attr-defined]

import machine

import salz

RECORD = "<IhH"  # milliseconds, a reading, and the samples dropped so far
SIZE = struct.calcsize(RECORD)
END = 256 * SIZE
ring = bytearray(END)
head = 0  # only the handler changes this
tail = 0  # and only the task this, so they need no lock
dropped = 0
ready = asyncio.ThreadSafeFlag()  # type: ignore[attr-defined]


def sample(timer: object) -> None:
    global head, dropped
    if (head + SIZE) % END == tail:
        dropped = min(dropped + 1, 65535)
        return
    now = ticks_ms()
    reading = abs(now % 4000 - 2000)  # stands in for your sensor
    struct.pack_into(RECORD, ring, head, now, reading, dropped)
    head = (head + SIZE) % END
    ready.set()


async def main() -> None:
    global tail
    view = memoryview(ring)
    with salz.open("motion.salz", format="samples", record=RECORD, min_free=65536) as log:
        timer = machine.Timer(0 if sys.platform == "esp32" else -1)
        timer.init(period=20, callback=sample)
        try:
            while True:
                await ready.wait()
                while (stop := head) != tail:
                    stop = stop if stop > tail else END
                    log.write(view[tail:stop])
                    tail = stop % END
        finally:
            timer.deinit()


asyncio.run(main())
