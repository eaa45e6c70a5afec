"""Reads back the numbered records that the logger's tests write."""

import tempfile
from pathlib import Path

import salz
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


def whole(path):
    with salz_host.open_log(path) as file:
        return file.read()


def of_files(files, name="log.salz"):
    """Return the data of the log whose files are given by name."""
    with tempfile.TemporaryDirectory() as folder:
        for file, content in files.items():
            Path(folder, file).write_bytes(content)
        return whole(Path(folder, name)) if any(file.startswith(name) for file in files) else b""


def make_log(path, records=range(2000), mode="a", **options):
    with salz.open(str(path), mode, **options) as log:
        log.write(b"".join(map(line, records)))
