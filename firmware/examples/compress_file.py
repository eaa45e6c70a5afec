"""Compresses every .csv file on the board to a .salz beside it. The originals are kept."""

import os

import salz


def compress_file(path: str) -> None:
    """The result takes its name only once it is whole, so a power cut leaves no half of one."""
    with open(path, "rb") as source, open(path + ".tmp", "wb") as target:
        with salz.Compressor(target) as compressor:
            while data := source.read(512):
                compressor.write(data)
    os.rename(path + ".tmp", path + ".salz")


if __name__ == "__main__":
    names = os.listdir()
    for name in names:
        if name.endswith(".csv") and name + ".salz" not in names:
            compress_file(name)
            print(name, os.stat(name)[6], "->", os.stat(name + ".salz")[6])
