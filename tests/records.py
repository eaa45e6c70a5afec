"""Reads back the numbered records that the logger's tests write."""

import salz_host


def line(number):
    return b"%d,%d,ok\n" % (number, number * number * 7919 % 100003)


def numbers(data):
    """Return the records' numbers. Anything but whole, true records fails."""
    found = [int(text.partition(b",")[0]) for text in data.splitlines()]
    assert data == b"".join(map(line, found))
    return found


def in_parts(files):
    """Return the numbers in a log's parts, given by name. Each must decode alone."""
    return [n for name in sorted(files) for n in numbers(salz_host.decompress(files[name]))]


def on_disk(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}
