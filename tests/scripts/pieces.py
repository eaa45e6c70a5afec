"""Leaves a board's free heap in pieces, as a program that has run for a while does."""

import gc

BLOCK = 512
BELOW = 90_000  # bytes of heap under the large pieces


def cut_heap(small, *large):
    """Leave one free piece of each `large` size, and only `small` ones besides. Keep the result.

    The heap hands out its lowest piece that fits, so small objects come to the large ones last.
    """
    gc.collect()
    blocks = [None] * (gc.mem_free() // BLOCK)
    below = BELOW // BLOCK
    for at in range(below):
        blocks[at] = bytearray(BLOCK)
    pieces = [bytearray(size) for size in large for _ in range(2)]  # every other one is a wall
    try:
        for at in range(below, len(blocks)):
            blocks[at] = bytearray(BLOCK)
    except MemoryError:
        pass
    for at in range(len(blocks)):
        if at % (small // BLOCK + 1):
            blocks[at] = None
    for at in range(0, len(pieces), 2):
        pieces[at] = None
    gc.collect()
    return blocks, pieces
