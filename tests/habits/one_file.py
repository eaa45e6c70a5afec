"""Treats its log as one file: looks for it to write a header, serves its size, and deletes it."""

import os

DATA = "/habit"
LOG = DATA + "/weather.csv"


def log(number):
    if "weather.csv" not in os.listdir(DATA):
        with open(LOG, "w") as file:
            file.write("time,celsius,humidity\n")
    with open(LOG, "a") as file:
        for n in range(12 * number, 12 * number + 12):
            file.write("%d,%.1f,%d\n" % (800000000 + n, 20 + n % 70 / 10, 40 + n * n % 7))


def download():
    print("Content-Length:", os.stat(LOG)[6])
    sent = 0
    with open(LOG, "rb") as file:
        while piece := file.read(512):
            sent += len(piece)
        file.seek(-40, 2)
        print(sent, file.read().split(b"\n")[-2])


def main(count):
    for number in range(count):
        log(number)
        if number == count // 4:
            download()
            os.remove(LOG)
            print(os.listdir(DATA))
    download()
