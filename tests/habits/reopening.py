"""Opens its log, writes a line or ten, and closes it."""

import os

DATA = "/habit"


def exists(path):
    try:
        os.stat(path)
        return True
    except OSError:
        return False


def main(count):
    path = DATA + "/tank.csv"
    if not exists(path):
        with open(path, "a") as file:
            file.write("time,litres\n")
    for number in range(count):
        file = open(path, "a")
        for n in range(10 if number % 3 else 1):
            print(800000000 + 60 * number + n, 900 - number // 3, "litres", sep=",", file=file)
        file.close()
    with open(path) as file:
        print(file.readline(), sum(1 for _ in file))
