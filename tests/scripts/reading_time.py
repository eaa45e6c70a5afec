"""Times the board's readers. Each runs once before the clock starts, to import its code."""

import binascii
import gc
import io
from time import ticks_diff, ticks_us

import salz


def timed(function, *arguments):
    gc.collect()
    start = ticks_us()
    result = function(*arguments)
    return ticks_diff(ticks_us(), start), result


def drain(source, buffer):
    reader = salz.Decompressor(source)
    while reader.readinto(buffer):
        pass


def decompress(stream):
    """Return the microseconds that a Decompressor takes, and the CRC of what it gives."""
    check = 0
    reader = salz.Decompressor(io.BytesIO(stream))
    while data := reader.read(256):
        check = binascii.crc32(data, check)
    reader.close()
    return timed(drain, io.BytesIO(stream), bytearray(256))[0], check


def tail(path):
    """Return the microseconds, and the lines."""
    salz.tail(path, 10)
    return timed(salz.tail, path, 10)


def count_lines(path):
    count = 0
    with salz.open(path, "rb") as file:
        for _ in file:
            count += 1
    return count


def iterate(path):
    """Return the microseconds, and the count of lines."""
    with salz.open(path, "rb") as file:
        file.read(4096)
    return timed(count_lines, path)
