import os
import random

import temperature

import salz


def log_until_full():
    """Return the lines that flush() confirmed on a nearly full flash, and the error at last."""
    block, _, _, free = os.statvfs("/")[:4]
    with open("ballast", "wb") as file:
        for _ in range(free - 5):
            file.write(bytes(block - 16))
    log = salz.open("temperature.salz")
    flushed = b""
    try:
        while True:
            reading = temperature.celsius()
            text = b"".join(b"%d,%.1f\n" % (random.getrandbits(30), reading) for _ in range(40))
            log.write(text)
            log.flush()
            flushed += text
    except OSError as error:
        return flushed, error.errno
