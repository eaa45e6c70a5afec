"""The other compressors, from their own packages, and their recorded figures."""

import csv
import gzip
import lzma
import zlib


def recorded(path):
    """Return a table's rows by file name, or nothing if the corpus lacks it."""
    if not path.exists():
        return {}
    with open(path) as file:
        return {row["file"]: row for row in csv.DictReader(file, delimiter="\t")}


def tamp_size(data, bits, lazy=False):
    import tamp

    return len(tamp.compress(data, window=bits, lazy_matching=lazy))


def heatshrink_size(data, bits):
    """The best of three look-aheads."""
    import heatshrink2

    return min(len(heatshrink2.compress(data, window_sz2=bits, lookahead_sz2=n)) for n in (4, 5, 6))


def gzip_size(data):
    return len(gzip.compress(data, 9))


def xz_size(data):
    return len(lzma.compress(data, preset=9 | lzma.PRESET_EXTREME))


def zstd_size(data):
    """With a checksum, as the command writes it."""
    import zstandard

    return len(zstandard.ZstdCompressor(19, write_checksum=True).compress(data))


def fixed_codes_size(data, level):
    """zlib as gzip, with a 1 KiB window and fixed codes. Up to level 3 it parses greedily."""
    compressor = zlib.compressobj(level, zlib.DEFLATED, 16 + 10, 9, zlib.Z_FIXED)
    return len(compressor.compress(data) + compressor.flush())
