"""Bookmarks, `last`, `salz.size` and `salz.remove`, under CPython."""

import io
import itertools
import random
import shutil
import zlib
from pathlib import Path
from unittest import mock

import pytest

import salz
from records import line, make_log, numbers, on_disk, whole
from salz.decoding import decoder
from salz.storage.marks import is_tally
from support import ROOT

HEADER = b"number,square,state\n"
WAYS = [
    {"flush_bytes": 200},
    {"format": "fields", "restart": 5000, "header": HEADER, "flush_bytes": 500},
    {"journal": 1500, "header": HEADER, "flush_bytes": 100},
    {"journal": 5000, "format": "gzip", "flush_bytes": 100},
    {"journal": 900, "format": "zlib", "header": HEADER},
    {"format": "gzip", "header": HEADER, "flush_bytes": 300},
]
STORED = sorted(ROOT.glob("tests/streams/logs/*")) + [ROOT / "tests" / "streams" / "rotated"]
pytestmark = pytest.mark.filterwarnings("ignore::salz_host.ColumnsWarning")
ways = pytest.mark.parametrize("options", WAYS, ids=str)


@pytest.fixture
def path(tmp_path):
    return str(tmp_path / "log.salz")


def read_on(path, bookmark, count=-1, **options):
    with salz.open(path, "rb", after=bookmark, **options) as file:
        data = file.read(count)
    return data, file.bookmark()


def decoded_segments(call):
    real = decoder.Decoder.begin
    with mock.patch.object(decoder.Decoder, "begin", autospec=True, side_effect=real) as begin:
        return call(), begin.call_count


@ways
@pytest.mark.sampled
def test_reading_on_from_any_byte_gives_each_byte_once_as_the_log_grows(path, options):
    rng = random.Random(0)
    found, bookmark, count = b"", None, 0
    log = salz.open(path, **options)
    for turn in range(40):
        if turn % 7 == 6:  # a reboot, which may bring another header
            other = {"header": b"other\n"} if turn > 30 else {}
            log = salz.open(path, **options | other)
        for _ in range(rng.choice((0, 1, 40))):
            log.write(line(count))
            count += 1
        log.flush()
        size = rng.choice((0, 3, 25, 300, -1))
        data, bookmark = read_on(path, bookmark, size)
        found += data
        assert salz.size(path) == len(whole(path))
    assert found + read_on(path, bookmark)[0] == whole(path) and len(bookmark) < 50


@ways
def test_what_rotation_dropped_after_a_bookmark_is_a_gap(path, options):
    options = options | {"max_bytes": 5000}
    make_log(path, range(50), **options)
    _, bookmark = read_on(path, None)
    make_log(path, range(50, 4000), **options)
    with salz.open(path, "rb", after=bookmark) as file:
        with pytest.raises(ValueError, match="rotation"):
            file.readline()
        assert file.read() == whole(path).removeprefix(HEADER) and file.gaps == 1
    assert salz.size(path) == len(whole(path))


@ways
def test_a_reader_that_keeps_up_with_rotation_meets_no_gap(path, options):
    found, bookmark = b"", None
    for first in range(0, 3000, 60):
        make_log(path, range(first, first + 60), **options | {"max_bytes": 5000})
        data, bookmark = read_on(path, bookmark)
        found += data
    assert numbers(found.removeprefix(HEADER)) == list(range(3000))
    assert len(whole(path)) < len(found)


@ways
@pytest.mark.parametrize("again", ["w", "remove"])
def test_a_log_that_was_begun_again_is_read_from_its_beginning(path, options, again):
    make_log(path, range(100), **options)
    _, bookmark = read_on(path, None)
    if again == "remove":
        salz.remove(path)
    make_log(path, range(1, 300), "w" if again == "w" else "a", **options)
    assert read_on(path, bookmark)[0] == whole(path)


def test_records_in_place_of_a_journal_that_was_lost_are_not_missed(path, tmp_path):
    make_log(path, range(300), journal=2000, flush_bytes=100)
    _, bookmark = read_on(path, None)
    (tmp_path / "log.salz.journal").unlink()
    make_log(path, range(1000, 1300), journal=2000, flush_bytes=100)
    assert numbers(read_on(path, bookmark)[0])[-300:] == list(range(1000, 1300))


@pytest.mark.parametrize("last", range(249, 253))
def test_a_torn_entry_that_ends_as_a_whole_one_might_takes_no_more(path, tmp_path, last):
    with salz.open(path, journal=True, header=HEADER) as log:
        log.write(line(0))
    with open(path + ".journal", "ab") as file:
        file.write(b"\x20ab" + bytes([last]))
    make_log(path, [1], journal=True, header=HEADER)
    assert read_on(path, None, gaps="skip")[0] == HEADER + line(0) + line(1)


def test_a_bookmark_counts_nothing_that_a_gap_held_back(path, tmp_path):
    make_log(path, range(10))
    with open(path, "ab") as file:
        file.write(b"damage")
    make_log(path, range(10, 20))
    with salz.open(path, "rb") as file:
        with pytest.raises(ValueError, match="no header|no known"):
            file.read()
        assert read_on(path, file.bookmark(), gaps="skip")[0] == b"".join(map(line, range(20)))
        assert numbers(file.read() + file.read()) == list(range(20))
        assert read_on(path, file.bookmark())[0] == b""
    assert salz.size(path) == len(b"".join(map(line, range(20))))


@pytest.mark.parametrize("options", [{"restart": 5000}, {"journal": 5000}], ids=str)
def test_a_size_decodes_nothing_and_new_lines_only_their_own_segments(path, options):
    make_log(path, range(4000), flush_bytes=500, **options)
    assert decoded_segments(lambda: salz.size(path)) == (len(whole(path)), 0)
    _, bookmark = read_on(path, None)
    make_log(path, range(4000, 4060), **options)
    (data, _), count = decoded_segments(lambda: read_on(path, bookmark))
    assert numbers(data) == list(range(4000, 4060)) and count <= 6


@pytest.mark.parametrize("format", ["gzip", "zlib"])
def test_a_stream_that_ends_as_a_tally_would_is_counted_by_decoding(path, format):
    make_log(path, range(40), format=format, journal=256)
    records = (b"%d" % number + b"x" * (number % 500) + b"\n" for number in itertools.count())
    ending = {
        "gzip": lambda record: len(record).to_bytes(4, "little"),
        "zlib": lambda record: zlib.adler32(record).to_bytes(4, "big"),
    }[format]
    with salz.open(path, format=format) as log:
        log.write(next(record for record in records if is_tally(ending(record))))
    assert is_tally(Path(path).read_bytes()[-4:])
    assert salz.size(path) == len(whole(path))


@ways
def test_last_gives_what_tail_does(path, options):
    make_log(path, range(500), **options)
    make_log(path, range(500, 600), **options | {"header": b"two\nlines\n"})
    for end in b"", b"no end":
        with salz.open(path, **options | {"header": b"two\nlines\n"}) as log:
            log.write(end)
        for count in 0, 1, 2, 100, 101, 102, 103, 104, 450, 603, 604, 605, 9999:
            with salz.open(path, "rb", last=count) as file:
                assert list(file) == salz.tail(path, count), count
    make_log(path, [7], **options | {"header": b"two\nlines\n"})
    assert read_on(path, file.bookmark())[0] == line(7)


@pytest.mark.parametrize("bad", ["", "1.2", "w.x.y.z", 5, "1.2.3.-4"])
def test_a_bad_bookmark_is_refused(path, bad):
    make_log(path, range(3))
    for call in lambda: salz.open(path, "r", after=bad), lambda: salz.remove(path, before=bad):
        with pytest.raises(ValueError, match="no bookmark"):
            call()
    with pytest.raises(ValueError, match="after and last"):
        salz.open(path, "r", after="0.0.0.0", last=1)
    assert numbers(whole(path)) == [0, 1, 2]


@ways
def test_remove_deletes_all_of_a_log_and_nothing_else(path, tmp_path, options):
    make_log(path, range(1500), **options | {"max_bytes": 5000})
    others = {"log.salz.20261221": salz.compress(b"a backup"), "log.salz.txt": b"notes"}
    for name, content in others.items():
        (tmp_path / name).write_bytes(content)
    salz.remove(path)
    assert on_disk(tmp_path) == others
    (tmp_path / "log.salz").write_bytes(b"plain text\n")
    for call in salz.remove, salz.size:
        with pytest.raises(FileNotFoundError):
            call(path)
    assert (tmp_path / "log.salz").exists()


@ways
@pytest.mark.parametrize("cap", [None, 40_000])
def test_remove_before_a_bookmark_keeps_all_after_it_even_while_the_log_is_open(path, options, cap):
    log, found, bookmark = salz.open(path, max_bytes=cap, **options), b"", None
    for first in range(0, 2400, 400):
        log.write(b"".join(map(line, range(first, first + 400))))
        log.flush()
        data, bookmark = read_on(path, bookmark, 3000 if first % 800 == 0 else -1)
        found += data
        rest = read_on(path, bookmark)[0]
        salz.remove(path, before=bookmark)
        assert read_on(path, bookmark)[0] == rest and whole(path).endswith(rest)
    assert numbers(found.removeprefix(HEADER)) == list(range(2400))
    has_marks = options.get("journal") or options.get("format") != "gzip"
    assert salz.size(path) == len(whole(path)) < (7000 if has_marks or cap else 1e9)


def test_a_log_that_is_removed_while_it_is_open_goes_on_as_a_new_one(path):
    for journal in False, True:
        with salz.open(path, "w", header=HEADER, journal=journal) as log:
            log.write(line(0))
            salz.remove(path)
            log.write(line(1))
        assert whole(path) == HEADER + line(1)


@pytest.mark.parametrize("folder", STORED, ids=lambda path: path.name)
@pytest.mark.parametrize("options", [{}, {"journal": True}, {"journal": 300}], ids=str)
def test_stored_logs_have_sizes_and_bookmarks_and_take_more(path, tmp_path, folder, options):
    shutil.copytree(folder, tmp_path, dirs_exist_ok=True)
    before = whole(path)
    assert salz.size(path) == len(before)
    assert salz.open(path, "rb", last=3).read() == b"".join(io.BytesIO(before).readlines()[-3:])
    bookmarks = {
        count: read_on(path, None, count)[1] for count in (0, 100, len(before) - 100, len(before))
    }
    for first in 0, 40:
        make_log(path, range(first, first + 40), **options)
        expected = before + b"".join(map(line, range(first + 40)))
        assert whole(path) == expected and salz.size(path) == len(expected)
        for count, bookmark in bookmarks.items():
            assert read_on(path, bookmark)[0] == expected[count:], count
