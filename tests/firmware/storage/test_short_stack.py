"""A `print` that runs out of stack leaves no half of a line, and the log goes on."""

import struct

import pytest

from records import of_files
from support import load

LINE = b"a,1,2.5,%d\n" % (1 << 70)


@pytest.mark.chip
@pytest.mark.parametrize("in_turn", [False, True], ids=["from the program", "on top of salz"])
@pytest.mark.parametrize(
    ("way", "options"),
    [
        ("through_a_log", {"flush_bytes": 64}),
        ("through_a_log", {"format": "fields", "window": 128, "restart": 256}),
        ("through_a_log", {"journal": True}),
        ("through_a_mount", {}),
    ],
    ids=str,
)
def test_each_print_that_returns_is_stored_whole(device, tmp_path, way, options, in_turn):
    is_unix = device.evaluate("__import__('sys').platform") == "linux"
    load(device, "deep")
    folder = str(tmp_path / "deep") if is_unix else "/deep"
    printed, refused, files = device.call(way, folder, in_turn, options)
    lines = of_files(files).splitlines(keepends=True)
    assert refused and set(lines) == {LINE}
    assert 20 < printed <= len(lines)  # a print may also raise once its line is whole


@pytest.mark.chip
def test_each_packed_record_that_is_taken_is_stored(device, tmp_path):
    is_unix = device.evaluate("__import__('sys').platform") == "linux"
    load(device, "deep")
    record = struct.pack("<8f", *[21.5] * 8)
    options = {"format": "samples", "record": "<8f"}
    folder = str(tmp_path / "deep") if is_unix else "/deep"
    written, refused, files = device.call("through_a_log", folder, False, options, record)
    data = of_files(files)
    assert refused and 20 < written <= data.count(record) == len(data) / len(record)
