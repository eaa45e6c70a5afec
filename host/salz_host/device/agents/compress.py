"""Compresses what the host sends, in writes of 64 bytes, and times only the compressor."""

import binascii
import gc
import io
from gc import mem_alloc, mem_free  # type: ignore[attr-defined]
from time import ticks_diff, ticks_us  # type: ignore[attr-defined]

job: dict = {}


def begin(maker: str, options: dict) -> int:
    """Make a compressor, and return the bytes of heap that it holds."""
    make = eval(maker)
    stream = io.BytesIO(8192)  # type: ignore[arg-type]
    job.update(stream=stream, time=0, compressor=None)
    gc.collect()
    make(stream, **options)  # imports the code, so that it is not counted below
    gc.collect()
    before = mem_alloc()
    job["compressor"] = make(stream, **options)
    gc.collect()
    return mem_alloc() - before


def feed(text: bytes) -> bytes:
    data = binascii.a2b_base64(text)
    pieces = [data[at : at + 64] for at in range(0, len(data), 64)]
    compressor = job["compressor"]
    if mem_free() < 16384:
        gc.collect()  # or the transfer's garbage would be collected on the compressor's time
    start = ticks_us()
    for piece in pieces:
        compressor.write(piece)
    return output(start)


def finish(method: str) -> bytes:
    call = getattr(job["compressor"], method)
    start = ticks_us()
    call()
    return output(start)


def output(start: int) -> bytes:
    job["time"] += ticks_diff(ticks_us(), start)
    stream = job["stream"]
    size = stream.tell()
    stream.seek(0)
    data = stream.read(size)
    stream.seek(0)
    return binascii.b2a_base64(data)


def report() -> tuple:
    """Return the microseconds taken, and the CPU's frequency if it is known."""
    job["compressor"] = job["stream"] = None
    try:
        hertz = __import__("machine").freq()
    except (ImportError, AttributeError):
        hertz = None
    return job["time"], hertz[0] if isinstance(hertz, tuple) else hertz
