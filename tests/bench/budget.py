"""`make budget`: writes memory_budget.md."""

import argparse
import contextlib

import salz
from salz.settings import Settings
from salz_host.device.deploy import install
from salz_host.device.firmware import modules
from salz_host.device.link import RemoteError
from salz_host.device.remote import RemoteCompressor
from salz_host.device.serial_link import SerialLink
from salz_host.device.unix_link import UnixLink
from support import ROOT

from .markdown import described, spelled, table
from .measure import LARGE, SMALL

PAGE = ROOT / "memory_budget.md"
BOARD_HEADING = "## Measured on a board"
PAPER = [
    {"algorithm": algorithm, "format": "lzss", "window": window, "lookahead": lookahead}
    for window, lookahead in ((256, 32), (1024, 128))
    for algorithm in ("a1", "a2", "a3")
]
SETTINGS = [{}, SMALL, LARGE, {"format": "gzip"}, *PAPER]
# Each is a compressor's options, and the module to import with it.
IMPORTS = [({}, "salz"), ({}, "salz.log"), ({"format": "gzip"}, "salz")]
IMPORTS += [({"algorithm": name}, "salz") for name in ("a1", "a2", "a3")]
_STEP = 2048

_TEXT = """\
# Memory budget

`make budget` writes this page, and `make budget PORT=...` its last section too. Sizes are bytes.

## The formula

`salz.memory(**options)` is the first three buffers. All are made in the constructor, and
nothing is allocated after it.

| Buffer | Size |
|---|---|
| Window | `window + lookahead` |
| Index, sparse | `2 * (window // 12 + 14)` |
| Index, a1 and a2 | `2 * window` |
| Index, a3, with its LCP array | `4 * window` |
| Model | dense: 1,360. Other formats have none |
| Output staging, and the header | 304 |
| Tokens, which are also the sort's stack | 252 |
| State | 124 |

On a board, the last three and all the objects' headers come to at most 1 KiB, at any setting.
The heap hands out blocks of 16 bytes there. On the 64-bit unix port blocks and headers are
twice as large.

{buffers}

## Method

*Heap* is what one more compressor adds to `gc.mem_alloc()`. *Code* is what stays allocated
after the first import and use, once the compressor is gone. *Peak* is the least free heap, to
2 KiB, in which that import and use succeed; it includes the compressor. The unix port and the
ESP32 keep native code outside the heap.

## Measured on the unix port

{unix}

{board}
"""


def buffers():
    rows = []
    for options in SETTINGS:
        chosen = Settings(**options)
        sizes = chosen.window + chosen.lookahead, 2 * chosen.index, 2 * chosen.model
        rows.append([spelled(options), *sizes, salz.memory(**options)])
    return table(["Options", "Window", "Index", "Model", "`salz.memory()`"], rows)


def heaps(link):
    rows = []
    for options in SETTINGS:
        link.reset()
        compressor = RemoteCompressor(link, len, options)
        compressor.close()
        heap = compressor.usage.heap
        rows.append([spelled(options), heap, heap - salz.memory(**options)])
    return table(["Options", "Heap", "Beyond `salz.memory()`"], rows)


def first_use(link, options, module, free=None):
    """Return the bytes that stay allocated, or None if `free` bytes of heap are too few."""
    link.reset()
    link.run(
        "import gc\ngc.collect()" + f"\nballast = bytearray(gc.mem_free() - {free})" * bool(free)
    )
    try:
        link.run(
            f"gc.collect()\nbefore = gc.mem_alloc()\nimport {module}\n"
            f"salz.compress(b'1,2' * 99, **{options!r})"
        )
    except RemoteError as error:
        if error.kind == "MemoryError":
            return None
        raise
    return int(link.run("gc.collect()\nprint(gc.mem_alloc() - before)"))


def label(options, module):
    return spelled(options) + ", with `salz.open`" * (module != "salz")


def code_and_peak(link, options, module):
    # A stale pointer can keep a compressor alive, so the code is the least that any run leaves.
    codes = []

    def fits(steps):
        codes.append(first_use(link, options, module, steps * _STEP))
        return codes[-1]

    low, high = 8, 72
    while not fits(high):
        low, high = high, 2 * high
    while low + 1 < high:
        middle = (low + high) // 2
        low, high = (low, middle) if fits(middle) else (middle, high)
    return [min(filter(None, codes)), high * _STEP]


def unix_section(link):
    rows = [[label(*use), *code_and_peak(link, *use)] for use in IMPORTS]
    return f"{link.identify()}.\n\n{heaps(link)}\n\n" + table(["From source", "Code", "Peak"], rows)


def board_section(link, port):
    board = link.identify()
    rows = [[label(*use)] for use in IMPORTS]
    for mpy in True, False:
        link.reset()
        install(link, modules(board, mpy), lambda count: None)
        for row, use in zip(rows, IMPORTS, strict=True):
            row += code_and_peak(link, *use)
    columns = ["Options", "Code, .mpy", "Peak, .mpy", "Code, source", "Peak, source"]
    return (
        f"{BOARD_HEADING}\n\n{described(board, port)}.\n\n{heaps(link)}\n\n{table(columns, rows)}"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--port")
    port = parser.parse_args().port
    board = f"{BOARD_HEADING}\n\nNot measured."
    with contextlib.suppress(FileNotFoundError):
        board = BOARD_HEADING + PAGE.read_text().partition(BOARD_HEADING)[2].rstrip()
    if port:
        with SerialLink(port, print) as link:
            board = board_section(link, port)
    with UnixLink() as link:
        PAGE.write_text(_TEXT.format(buffers=buffers(), unix=unix_section(link), board=board))


if __name__ == "__main__":
    main()
