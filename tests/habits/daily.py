"""Begins a file each day and keeps the last three; and takes the first free number at each boot."""

import os

DATA = "/habit"


def first_free():
    names = os.listdir(DATA)
    return next(name for name in ("boot%d.txt" % n for n in range(999)) if name not in names)


def main(count):
    for day in range(5):
        if day % 2:
            with open(DATA + "/" + first_free(), "x") as file:
                file.write("booted on day %d\n" % day)
        for hour in range(count // 5):
            with open("%s/2026-12-%02d.csv" % (DATA, day + 1), "a") as file:
                for minute in range(0, 60, 5):
                    file.write("%02d:%02d,%d.%d\n" % (hour, minute, 15 + hour % 9, minute % 7))
        for name in sorted(name for name in os.listdir(DATA) if name.endswith(".csv"))[:-3]:
            os.remove(DATA + "/" + name)
    print([(name, size) for name, _, _, size in os.ilistdir(DATA)])
