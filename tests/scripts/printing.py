"""Times `print` into a log or a Compressor."""

import binascii
import gc
import io
import time

import salz

job = {}


def begin_printing(path):
    """Without a path, the rows go to a bare Compressor."""
    job["file"] = salz.open(path) if path else salz.Compressor(io.BytesIO(16384))


def print_rows(text, kind):
    """Print CSV lines, with `kind` applied to each field. Return the microseconds."""
    lines = binascii.a2b_base64(text).decode().split("\n")[:-1]
    rows = [tuple(map(int if kind == "int" else str, line.split(","))) for line in lines]
    file = job["file"]
    gc.collect()  # or the transfer's garbage would be collected on salz's time
    start = time.ticks_us()
    for row in rows:
        print(*row, sep=",", file=file)
    return time.ticks_diff(time.ticks_us(), start)


def end_printing():
    start = time.ticks_us()
    job["file"].close()
    return time.ticks_diff(time.ticks_us(), start)
