"""Measures an ESP32's heap, and the executable RAM where it keeps native code.

It needs heap.py's names.
"""
# ruff: noqa: F821

import gc

import esp32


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
