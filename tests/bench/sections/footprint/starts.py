"""The least free heap in which a program can import salz and do its work."""

from ... import board_log, least_free
from ...markdown import table
from ..logging.kept_open import OPTIONS

_OPEN = f"import salz\nlog = salz.open({board_log.NAME!r}, **{OPTIONS!r}"
_LINE = "print(1, 2, sep=',', file=log)\nlog.flush()\n"
_MOUNT = f"import salz\nsalz.mount('/data', {board_log.FOLDER!r}, **{board_log.MOUNTING!r})\n"
_APPEND = "with open('/data/log.csv', 'a') as file: print(1, 2, sep=',', file=file)\n"
_ROUND = f"""{_MOUNT}for first in range(0, 3200, 40):
    with open('/data/log.csv', 'a') as file:
        for number in range(first, first + 40):
            file.write('%d,%d,4100\\n' % (800000000 + number, 14000 + number * number % 61))
if not __import__('os').stat('{board_log.FOLDER}/log.csv.salz')[6]: raise MemoryError
"""
PROGRAMS = {
    "The README's logger, at its first start": _MOUNT + _APPEND,
    "The same, until it has compressed": _ROUND,
    "The same, and then reading the file": f"{_ROUND}open('/data/log.csv').readline()\n{_APPEND}",
    "`salz.open` with `fields`, to its first flush": f"{_OPEN})\n{_LINE}",
    "The same with `journal=True`, which makes a new journal": f"{_OPEN}, journal=True)\n{_LINE}",
    # A batch that has too little heap waits, with no error.
    "The same, through a whole batch": f"""{_OPEN}, journal=True)
for number in range(3200):
    print(800000000 + number, 14000 + number * number % 61, 4100, sep=',', file=log)
log.flush()
if not __import__('os').stat({board_log.NAME!r})[6]: raise MemoryError
""",
    "`salz.open` with `fields`, and a reader of its log": f"""{_OPEN})\n{_LINE}
with salz.open({board_log.NAME!r}, 'r') as reader:
    reader.read()
{_LINE}""",
}


def least_heap(link):
    rows = [
        [name, least_free.search(link, code, 1024)[1] // 1024] for name, code in PROGRAMS.items()
    ]
    link.reset()
    board_log.remove(link)
    return table(["Program", "Least free heap, KiB"], rows)
