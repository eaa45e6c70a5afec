"""Logs into a folder of its own on a card, from there."""

import os

DATA = "/habit"


def main(count):
    try:
        os.mkdir(DATA + "/RUNS")
    except OSError:
        pass
    before = os.getcwd()
    os.chdir(DATA + "/RUNS")
    for number in range(min(count, 40)):
        with open("gps.txt", "a") as file:
            for n in range(6 * number, 6 * number + 6):
                file.write("$GPGGA,%06d,4807.%03d,N,01131.000,E\r\n" % (120000 + n, n % 40))
    print(os.listdir(), os.statvfs(".")[3] > 0)
    os.chdir(before)
