"""The size and cycles of a log that is kept open, and takes a line a second."""

from records import of_files
from support import load

from ... import board_log, measure
from ...markdown import spelled, table

OPTIONS = {"format": "fields", "header": "time,reading\n", "min_free": 65536}
SENSORS = {"`gc.mem_free()`": "heap", "A level with six bits of noise": "noise"}
SECONDS = 1800


def size_and_cycles(link):
    rows = [[name, *_run(link, sensor)] for name, sensor in SENSORS.items()]
    columns = ["Bits a byte", "Bytes a line, text", "Bytes a line, flash"]
    columns += ["Cycles a byte", "Cycles a line", "Longest `print`, ms"]
    return f"With {spelled(OPTIONS)}:\n\n" + table(["Reading", *columns], rows)


def _run(link, sensor):
    link.reset()
    board_log.remove(link)
    load(link, "readings")
    link.run(f"taken, longest, log = log_readings{board_log.NAME, OPTIONS, sensor, SECONDS!r}")
    taken, longest = link.evaluate("(taken, longest)")
    flushed = board_log.records(link)
    assert flushed.count(b"\n") >= SECONDS - 60, "the log did not flush by the clock it was given"
    link.run("log.close()")
    files = board_log.files(link)
    board_log.remove(link)
    text = of_files(files, board_log.NAME)
    assert text.count(b"\n") == SECONDS + OPTIONS.get("header", "").count("\n")
    size = sum(map(len, files.values()))
    cycles = taken * measure.hertz(link) / 1e6
    sizes = 8 * size / len(text), len(text) / SECONDS, size / SECONDS
    return *sizes, round(cycles / len(text)), round(cycles / SECONDS), f"{longest / 1000:.1f}"
