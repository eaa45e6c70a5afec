"""Measures an ESP32's heap, and the executable RAM where it keeps native code."""

import gc

import esp32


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


def executable_free():
    return sum(region[1] for region in esp32.idf_heap_info(esp32.HEAP_EXEC))


def heap_and_executable(program):
    """Return the bytes of each that stay taken after `program`.

    The heap grows into RAM that may be executable too. So it is made to grow first, and a block at
    its end keeps it from shrinking. Collecting often keeps it from growing again.
    """
    blocks = [bytearray(1024) for _ in range(80)]
    del blocks[:-1]
    gc.threshold(4096)
    heap, free = held(), executable_free()
    exec(program, {})
    return held() - heap, free - executable_free()
