import binascii
import gc
import io
import time

import salz

job = {}


def start_writes():
    job.update(stream=io.BytesIO(4096), longest=0)
    job["compressor"] = salz.Compressor(job["stream"])


def longest_write(text):
    """Write in pieces of 64 bytes, and return the most microseconds that any has taken."""
    data = binascii.a2b_base64(text)
    job["stream"].seek(0)
    pieces = [data[at : at + 64] for at in range(0, len(data), 64)]
    gc.collect()  # or the transfer's garbage would be collected on the compressor's time
    for piece in pieces:
        start = time.ticks_us()
        job["compressor"].write(piece)
        job["longest"] = max(job["longest"], time.ticks_diff(time.ticks_us(), start))
    return job["longest"]


def index_build(text):
    from salz.search import Index

    text = binascii.a2b_base64(text)
    start = time.ticks_us()
    Index(text)
    return time.ticks_diff(time.ticks_us(), start)
