"""Searches for the least free heap in which a program runs."""

import contextlib
import tempfile

from salz_host.device.link import RemoteError
from salz_host.device.unix_link import UnixLink

from . import board_log

_FIRST_TRY, _FURTHER = 72 * 1024, 32 * 1024


@contextlib.contextmanager
def fresh(link):
    """Give a new heap, and a folder with no log in it."""
    link.reset()
    if isinstance(link, UnixLink):
        with tempfile.TemporaryDirectory() as folder:
            link.call("__import__('os').chdir", folder)
            yield
    else:
        board_log.remove(link)
        yield


def held_after(link, code, free):
    """Return the bytes that stay allocated, or None if `free` bytes of heap are too few."""
    with fresh(link):
        link.run(f"import gc\ngc.collect()\nballast = bytearray(gc.mem_free() - {free})")
        try:
            link.run(f"gc.collect()\nbefore = gc.mem_alloc()\n{code}")
        except RemoteError as error:
            if error.kind == "MemoryError":
                return None
            raise
        return int(link.run("gc.collect()\nprint(gc.mem_alloc() - before)"))


def search(link, code, step):
    """Return the bytes that stay allocated, and the least free heap, to within `step`."""
    # A stale pointer can keep a compressor alive, so take the least that any run leaves.
    held = []

    def fits(steps):
        held.append(held_after(link, code, steps * step))
        return held[-1]

    low, high = 4, _FIRST_TRY // step
    while not fits(high):
        low, high = high, high + _FURTHER // step
    while low + 1 < high:
        middle = (low + high) // 2
        low, high = (low, middle) if fits(middle) else (middle, high)
    return [min(filter(None, held)), high * step]
