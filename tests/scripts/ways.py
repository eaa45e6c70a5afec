"""Writes the same lines in each of the ways that loggers do. It needs flash.py."""
# ruff: noqa: F821

import os

import salz


def journal_size():
    return os.stat(LOG + ".journal")[6]


def lines_to_last_batch(lines):
    """Return the number of the last wake that compresses a batch, or 0."""
    mount("littlefs", Flash(4096, 256), blank=True)
    last = size = 0
    for count, line in enumerate(lines, 1):
        with salz.open(LOG, journal=True) as log:
            log.write(line)
        if journal_size() < size:
            last = count
        size = journal_size()
    return last


def log_lines(lines, each, options):
    """`each` is what follows a line: "flush", "close" or None. Return the erases and the files."""
    flash = mount("littlefs", Flash(4096, 256), blank=True)
    flash.erases = 0
    for run in [[line] for line in lines] if each == "close" else [lines]:
        with salz.open(LOG, **options) as log:
            for line in run:
                log.write(line)
                if each == "flush":
                    log.flush()
    return flash.erases, stored()
