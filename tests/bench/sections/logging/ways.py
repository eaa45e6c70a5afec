"""The size and the flash erases of the same lines, by how they are written."""

from statistics import geometric_mean

from records import of_files
from support import load

from ... import measure
from ...markdown import table

JOURNAL = {"journal": True}
# What follows each line, and the log's options. The first is the one to compare with.
WAYS = {
    "Kept open": (None, {}),
    "A flush a line": ("flush", {}),
    "A flush a line, `journal=True`": ("flush", JOURNAL),
    "A wake a line": ("close", {}),
    "A wake a line, `journal=True`": ("close", JOURNAL),
}


def sizes_and_erases(link, logs):
    load(link, "flash", "ways")
    bits = {way: [] for way in WAYS}
    erases = {way: [] for way in WAYS}
    for data in logs.values():
        lines = measure.lines_of(data)
        lines = lines[: link.call("lines_to_last_batch", lines) or None]
        text = b"".join(lines)
        for way, how in WAYS.items():
            erased, files = link.call("log_lines", lines, *how)
            assert of_files(files) == text
            bits[way].append(8 * sum(map(len, files.values())) / len(text))
            erases[way].append(erased / len(lines))
    means = {way: geometric_mean(found) for way, found in bits.items()}
    kept_open = next(iter(means.values()))
    sizes = [
        [way, f"**{mean:.2f}**", f"{mean / kept_open:.2f}×", *bits[way]]
        for way, mean in means.items()
    ]
    wear = [
        [way, f"**{geometric_mean(found):.3f}**", *(f"{rate:.3f}" for rate in found)]
        for way, found in erases.items()
    ]
    tables = (
        table(["Bits a byte", "Mean", "Ratio", *logs], sizes),
        table(["Erases a line", "Mean", *logs], wear),
    )
    return "\n\n".join(tables)
