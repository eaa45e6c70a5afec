"""Compresses what the host sends, in writes of 64 bytes, and times only the compressor."""

import binascii
import gc
import io
from gc import mem_alloc, mem_free  # type: ignore[attr-defined]
from time import ticks_diff, ticks_us  # type: ignore[attr-defined]

job: dict = {}


def scrub(depth: int) -> None:
    """Overwrite the stack, where the collector would take old pointers for live ones."""
    if depth:
        scrub(depth - 1)


def held() -> int:
    """Return the bytes of heap in use. A stale pointer can only add to that, so take the least."""
    least = 1 << 29
    for depth in 4, 8, 12:
        scrub(depth)
        gc.collect()
        least = min(least, mem_alloc())
    return least


def begin(maker: str, options: dict, rehearsal: dict) -> int:
    """Make a compressor, and return the bytes of heap that it holds.

    One made first with `rehearsal` imports the code. It stays alive until the count is done: as
    garbage it could outlive the first collection, and be taken off the count by the second.
    """
    make = eval(maker)
    stream = io.BytesIO(8192)  # type: ignore[arg-type]
    job.update(stream=stream, time=0, compressor=None, rehearsal=None)
    gc.collect()
    job["rehearsal"] = make(stream, **rehearsal)
    before = held()
    job["compressor"] = make(stream, **options)
    heap = held() - before
    job["rehearsal"] = None
    return heap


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
