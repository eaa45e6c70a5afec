"""What salz itself takes: flash, time to start, and heap. These go to memory_budget.md."""

from ... import budget
from . import flash, starts, wakes

PAGE = budget.PAGE


def on_board(link, corpus):
    if link.evaluate("__import__('sys').platform") == "esp32":  # its heap grows on demand
        yield "esp32 flash", flash.taken(link)
        return
    yield "wakes", wakes.time_and_heap(link)
    yield "least heap", starts.least_heap(link)
    yield "flash", flash.taken(link)
