"""Programs that run into a mount's limits, on a littlefs like a Pico's. It needs mounted.py."""
# ruff: noqa: F821

import os
import random

import salz


def start(options, blocks=48):
    """Return a function that starts the board again."""
    flash = boot("littlefs", Flash(4096, blocks), True, **options)
    return lambda: boot("littlefs", flash, **options)


def numbers_in(folder="/data"):
    return sorted(int(name) for name in os.listdir(folder) if name.isdigit())


def log_among_days(options, lines, wakes):
    """Add a line to one log each day, and write a file. Return what there is after each day."""
    restart = start(options, 40)
    seen = []
    for day in range(60):
        for name, data in ("log", text(day, 1)), ("%03d" % day, text(day * lines, lines)):
            if wakes:
                restart()
            append(name, data)
        seen.append((numbers_in(), "log" in os.listdir("/data")))
    return seen


def shifted_names(options):
    """Rename 0 to 1 and so on each day, as logrotate does. Return the names after each day."""
    start(options, 128)
    seen = []
    for day in range(20):
        for number in reversed(numbers_in()):
            os.rename("/data/%d" % number, "/data/%d" % (number + 1))
        for first in range(0, 240, 40):
            append("0", text(10_000 + 240 * day + first, 40))
        seen.append(numbers_in())
    return seen


def ring_of_names(options, names):
    """Write files of one size over each other. Return the turns that are left, after each."""
    start(options, 128)
    random.seed(1)
    seen = []
    for turn in range(40):
        with open("/data/%d" % (turn % names), "wb") as file:
            file.write(bytes([turn] + [random.getrandbits(8) for _ in range(4500)]))
        seen.append(sorted(turn - (turn - number) % names for number in numbers_in()))
    return seen


def sensors(options, files, turns, lines):
    """Write each file in turn. Return the first line that each still has, and the most stored."""
    start(options, 256)
    most = 0
    for turn in range(turns):
        for number in range(files):
            append(str(number), text(turn * lines, lines))
            most = max(most, sum(stored_sizes().values()))
    return [int(data.split(b",")[0]) for data in shown().values()], most


def folder_a_day():
    """Return the months and days that are left, and what two early folders show."""
    start({"min_free": 32768}, 64)
    for name in "errors", "sensor1", "sensor2":
        os.mkdir("/data/" + name)
        append(name + "/log", text(0, 200))
    kept_open = open("/data/sensor2/log", "a")
    for day in range(60):
        if day % 10 == 0:
            os.mkdir("/data/%d" % (day // 10))
        os.mkdir("/data/%d/%d" % (day // 10, day))
        append("%d/%d/log" % (day // 10, day), text(0, 400))
    names = os.listdir("/data")
    days = [day for month in numbers_in() for day in numbers_in("/data/%d" % month)]
    has_data = [bool(os.listdir("/data/%d/%d" % (day // 10, day))) for day in days[1:]]
    append("sensor1/log", "again\n")
    kept_open.write("again\n")
    kept_open.close()
    return names, days, has_data, [read("/data/sensor%d/log" % number) for number in (1, 2)]


def visits_to_nested_folders():
    """Write below a new folder each day, and delete the files each week. Count those."""
    start({"min_free": 32768}, 64)
    found = []
    for week in range(6):
        names = ["%d/indoor/log" % day for day in range(7 * week, 7 * week + 7)]
        for name in names:
            os.mkdir("/data/" + name.split("/")[0])
            os.mkdir("/data/" + name[: -len("/log")])
            append(name, text(0, 20))
        found.append(sum(read("/data/" + name) == text(0, 20).encode() for name in names))
        for name in names:
            os.remove("/data/" + name)
    return found


def log_among_states(options, states):
    """Add a line, and save small files by way of another. Return the log's stored files' sizes."""
    start(options, 128)
    for number in range(4):
        append("log", text(number, 1))
        for state in range(states):
            with open("/data/new", "w") as file:
                file.write(str(number))
            os.rename("/data/new", "/data/state%d" % state)
    return {name: size for name, size in stored_sizes().items() if name.startswith("log")}


def salz_open_among_days(options, stays_open):
    """Return the days that are left, and what `salz.open` wrote on each from the tenth."""
    restart = start({"max_bytes": 30_000}, 128)
    log = None
    for day in range(30):
        if day >= 10:
            log = log if log and stays_open else salz.open("/data/events", **options)
            log.write(text(day, 1))
            log.flush()
        if log and not stays_open:
            log.close()
            restart()
        append("%d" % day, text(0, 600))
    log.close()
    return numbers_in(), read("/data/events")


def on_a_disk_that_another_file_filled(change):
    """Return the names after a change, and what `state` then has."""
    start({"min_free": 8192})
    for day in range(20):
        append("%d" % day, text(0, 400))
    append("state", "old\n")
    for size in 4000, 600:
        try:
            for number in range(48):
                with open("/ram/%d-%d" % (size, number), "wb") as file:
                    file.write(bytes(size))
        except OSError:
            pass
    exec(change)
    return os.listdir("/data"), read("/data/state")


def days_with_no_compressor():
    """Return the days that are left, and the log that was written on each."""
    start({"min_free": 32768})
    from salz.mounts.upkeep import Upkeep

    def no_batch(self, path, sharers):
        if path[len("/ram/logs/") :] + ".journal" in stored_sizes():
            raise MemoryError
        return ()

    Upkeep._new_batch = no_batch
    for day in range(60):
        append("log", text(day, 1))
        append("%03d" % day, text(0, 100))
    return numbers_in(), read("/data/log")
