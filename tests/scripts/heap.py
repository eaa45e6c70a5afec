"""Measures the heap that is in use."""

import gc


def scrub(depth):
    if depth:
        scrub(depth - 1)


def held():
    """Return the heap in use, once the stack has no old pointers for the collector to follow."""
    least = 1 << 29
    for depth in 4, 8, 12:
        scrub(depth)
        gc.collect()
        least = min(least, gc.mem_alloc())
    return least
