import binascii
import os
import random

import temperature

import salz


def log_until_full():
    """Fill the flash. Return the size and CRC of what flush() confirmed, and the error."""
    block, _, _, free = os.statvfs("/")[:4]
    with open("ballast", "wb") as file:
        for _ in range(free - 3):
            file.write(bytes(block - 16))
    log = salz.open("temperature.salz")
    size = crc = 0
    try:
        while True:
            reading = temperature.celsius()
            text = b"".join(b"%d,%.1f\n" % (random.getrandbits(30), reading) for _ in range(40))
            log.write(text)
            log.flush()
            size += len(text)
            crc = binascii.crc32(text, crc)
    except OSError as error:
        return size, crc, error.errno
