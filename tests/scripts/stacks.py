"""Logs from a thread that has a stack of a chosen size. It needs logger.py's names."""
# ruff: noqa: F821

import _thread
import os
import time

import salz


def in_a_thread(stack, path):
    """Open a journal log, take it through batches and rotation, and read it back.

    Returns the last line and the count of lines, or else the error's text.
    """
    outcome = []

    def work():
        try:
            log_records(path, 0, 300, {"journal": 1000, "max_bytes": 4000, "flush_bytes": 300})
            assert os.stat(path + ".journal")[6] < 1500
            outcome.append((salz.tail(path, 1)[0], sum(1 for _ in salz.open(path, "rb"))))
        except Exception as error:
            outcome.append(repr(error))

    _thread.stack_size(stack)
    _thread.start_new_thread(work, ())
    deadline = time.time() + 200
    while not outcome and time.time() < deadline:
        time.sleep_ms(10)
    return outcome[0]
