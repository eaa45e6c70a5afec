"""The flash that 600 KB of CSV takes through a mount, against plain files."""

from salz_host.device.generated import weather_log
from support import load

from ...markdown import table

SIZE = 600_000
WAYS = {"Reopened for each line": (1, True), "30 daily files": (30, True), "Kept open": (1, False)}


def against_plain_files(link, logs):
    load(link, "flash", "mounted_room")
    texts = {"Generated weather": weather_log(SIZE)}
    texts |= {name: data for name, data in logs.items() if name.endswith(".csv")}
    rows = [[way] for way in WAYS]
    for text in texts.values():
        for row, way in zip(rows, WAYS.values(), strict=True):
            plain, mounted = (link.call("blocks_taken", text, SIZE, *way, m) for m in (False, True))
            row.append(f"{mounted / plain:.2f}×")
    return table(["Flash, against plain files", *texts], rows)
