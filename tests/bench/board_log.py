"""The log that the benchmarks write on a board's own flash."""

import ast
import base64
import random

from records import of_files
from support import load

NAME = "bench.salz"
FOLDER = "/bench"  # of a mount
MOUNTING = {"min_free": 65536}  # keep this as the README has it
_PIECE = 1536


def short_lines(size):
    """Return over `size` bytes of lines: a time stamp, a noisy reading and a slow one."""
    noise = random.Random(0).random
    return [
        b"%d,%d,%d\n" % (800_000_000 + 600 * n, 14000 + 64 * noise(), 4100 - n // 50)
        for n in range(size // 20)
    ]


def names(link):
    return [name for name in link.call("__import__('os').listdir") if name.startswith(NAME)]


def remove(link):
    for name in names(link):
        link.call("__import__('os').remove", name)
    if FOLDER[1:] in link.call("__import__('os').listdir"):
        for name in link.call("__import__('os').listdir", FOLDER):
            link.call("__import__('os').remove", f"{FOLDER}/{name}")
        link.call("__import__('os').rmdir", FOLDER)


def files(link):
    """Return the contents of its files, by name."""
    return {name: link.evaluate(f"open({name!r}, 'rb').read()") for name in names(link)}


def records(link):
    return of_files(files(link), NAME)


def append(link, name, data):
    link.run(f"import binascii\nfile = open({name!r}, 'ab')")
    for at in range(0, len(data), _PIECE):
        piece = base64.b64encode(data[at : at + _PIECE])
        link.run(f"file.write(binascii.a2b_base64({piece!r}))")
    link.run("file.close()")


def wake(link, options, row, closing, path=NAME):
    """Import salz and print a row to the log. Return the microseconds, and the heap then held."""
    # link.reset() would run the host's agents, whose names and imports salz would then not pay for.
    link.console.write(b"\x04")
    assert link.console.wait(rb"soft reboot", 10) and link.console.wait(rb"to exit\r\n>", 90)
    load(link, "wake")
    said = link.run(f"print(wake{path, options, row, closing!r})")
    link.reset()
    return ast.literal_eval(said.decode())
