"""Keeps two files open, samples quickly, and flushes often."""

import struct

DATA = "/habit"


def main(count):
    with open(DATA + "/imu.csv", "w") as text, open(DATA + "/imu.bin", "wb") as packed:
        for n in range(10 * count):
            sample = 10 * n, n * n % 11 - 5, n % 7, 980 + n % 3
            text.write("%d,%d,%d,%d\n" % sample)
            packed.write(struct.pack("<Ihhh", *sample))
            if n % 20 == 19:
                text.flush()
                packed.flush()
        print(text.tell(), packed.tell())
