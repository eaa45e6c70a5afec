"""The least free heap in which a program can import salz and do its work."""

from ... import board_log, least_free
from ...markdown import table
from ..logging.readme import OPTIONS

_OPEN = f"import salz\nlog = salz.open({board_log.NAME!r}, **{OPTIONS!r}"
_LINE = "print(1, 2, sep=',', file=log)\nlog.flush()\n"
PROGRAMS = {
    "The README's logger, to its first flush": f"{_OPEN})\n{_LINE}",
    "The same with `journal=True`, which makes a new journal": f"{_OPEN}, journal=True)\n{_LINE}",
    # A batch that has too little heap waits, with no error.
    "The same, through a whole batch": f"""{_OPEN}, journal=True)
for number in range(1800):
    print(800000000 + number, 14000 + number * number % 61, 4100, sep=',', file=log)
log.flush()
if not __import__('os').stat({board_log.NAME!r})[6]: raise MemoryError
""",
    "The README's logger, and a reader of its log": f"""{_OPEN})\n{_LINE}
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
