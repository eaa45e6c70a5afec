"""Reads on the board. It needs logger.py's names."""
# ruff: noqa: F821

import binascii
import gc
import io
import json
from array import array

import salz


def outcome(stream):
    """Return the size and CRC of what a stream gives, and whether it had no gap."""
    try:
        data, sound = salz.decompress(stream), True
    except ValueError:
        data, sound = salz.decompress(stream, gaps="skip"), False
    return len(data), binascii.crc32(data), sound


def streamed(stream):
    data = salz.Decompressor(io.BytesIO(stream)).read()
    return len(data), binascii.crc32(data), True


def as_a_file(path):
    with salz.open(path, "w") as log:
        json.dump({"t": [1, "\u00b0C"]}, log)
    with salz.open(path, "rb") as file:
        loaded = json.load(file)
    file = salz.open(path, "r")
    return loaded["t"][0], len(file.read(12)), len(file.read()), remove_log(path)


def read_into_arrays(path, code):
    """Return all that readinto gives, and what it raises for a buffer that cannot be written."""
    buffer = array(code, [0] * 50)
    data, raised = b"", None
    with salz.open(path, "rb") as file:
        try:
            file.readinto(b"constant")
        except TypeError:
            raised = "TypeError"
        while count := file.readinto(buffer):
            data += bytes(buffer)[:count]
    return data, raised


def wide_line(number):
    return ("%d,%d,%s\n" % (number, number * 7919 % 1003, "the same long words " * 12)).encode()


def read_while_logging(path, options):
    """Log more than the heap holds, and read it back with a new record for each few that are read.

    Returns the first and last numbers read, the last before the reading, the last in `tail`, the
    last logged, the bytes read less the heap's, and the number of files.
    """
    gc.collect()
    heap = min(gc.mem_alloc() + gc.mem_free(), 260_000)
    with salz.open(path, "w", header="number,value,words\n", **options) as log:
        count = before = 1300  # of 250 bytes
        for number in range(count):
            log.write(wide_line(number))
        log.flush()
        lines = salz.open(path, "rb")
        assert lines.readline() == b"number,value,words\n"
        first = number = None
        size = 0
        for line in lines:
            number = int(line.split(b",")[0]) if first is None else number + 1
            first = number if first is None else first
            assert line == wide_line(number)
            size += len(line)
            if not number % 16 or number > before - 40:
                log.write(wide_line(count))
                log.flush()
                count += 1
        last = int(salz.tail(path, 2)[1].split(b",")[0])
    return first, number, before - 1, last, count - 1, size - heap, remove_log(path)


def with_little_heap(stream):
    """Return what reading says when the heap has no room for a large window."""
    salz.decompress(salz.compress(b"1", window=64))
    gc.collect()
    spare = [bytearray(8192)]
    ballast = []
    for size in 1 << 20, 1 << 16, 8192:
        try:
            while True:
                ballast.append(bytearray(size))
        except MemoryError:
            pass
    spare[0] = None
    try:
        return salz.decompress(stream)
    except MemoryError as error:
        return str(error)


def packed(primer, lines, size):
    """Return packets, and what the board itself makes of the first."""
    packer = salz.Packer(primer, size=size)
    packets = []
    for line in lines:
        while not packer.add(line):
            packets.append(packer.take())
    packets.append(packer.take())
    packer = None
    return packets, salz.unpack(packets[0], primer)
