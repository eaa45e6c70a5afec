"""salz.open under CPython: flush policy, rotation and interrupts."""

import itertools
import os

import pytest

import salz
import salz_host
from records import in_parts, line, numbers, on_disk
from salz.settings import FORMATS
from support import RUNS, interrupt_at, noise

PERIOD = 1 << 30


@pytest.fixture
def path(tmp_path):
    return str(tmp_path / "log.salz")


@pytest.fixture
def clock(monkeypatch):
    """ticks_ms as a board has it, about to wrap."""
    now = [PERIOD - 30_000]
    monkeypatch.setattr("salz.storage.line.ticks_ms", lambda: now[0] % PERIOD)
    return now


def read(path):
    with salz_host.open(path) as file:
        return file.read()


def print_line(log, number):
    print(*line(number).decode().strip().split(","), sep=",", file=log)


@pytest.mark.parametrize("format", FORMATS)
def test_it_appends_and_flushed_data_is_readable_without_a_close(path, format):
    for run in range(3):
        log = salz.open(path, format=format)
        log.flush()
        log.write(line(run))
        log.flush()
        size = os.path.getsize(path)
        log.flush()
        salz.open(path).close()  # a boot that logs nothing
        assert os.path.getsize(path) == size
        assert numbers(read(path)) == list(range(run + 1))


def test_only_mode_w_erases_and_it_erases_every_part(path, tmp_path):
    (tmp_path / "log.salz.1").write_bytes(b"not a part")
    with salz.open(path, max_bytes=2000) as log:
        log.write(b"".join(map(line, range(300))))
    with salz.open(path, "w") as log:
        log.write(b"new")
    assert sorted(on_disk(tmp_path)) == ["log.salz", "log.salz.1"] and read(path) == b"new"


@pytest.mark.parametrize(
    "options",
    [
        {"mode": "x"},
        {"mode": "r+"},
        {"raw": True},
        {"max_bytes": 10},
        {"flush_bytes": 0},
        {"flush_ms": -1},
    ],
    ids=str,
)
def test_bad_options_touch_no_file(path, tmp_path, options):
    (tmp_path / "log.salz").write_bytes(b"old")
    with pytest.raises(ValueError, match=next(iter(options))):
        salz.open(path, **{"mode": "w"} | options)
    assert on_disk(tmp_path) == {"log.salz": b"old"}


def test_bad_data_and_a_write_after_close_are_refused(path):
    with salz.open(path) as log:
        log.write(b"1,")
        with pytest.raises(TypeError):
            log.write(2)
        log.write("2\n")
    with pytest.raises(ValueError, match="closed"):
        log.write(b"x")
    assert read(path) == b"1,2\n"


def test_size_bounds_the_loss_and_never_splits_a_line(path):
    log, written = salz.open(path, flush_bytes=300), 0
    for number in range(200):
        print_line(log, number)
        written += len(line(number))
        assert 0 <= written - len(read(path)) < 300
        assert len(numbers(read(path))) <= number + 1


@pytest.mark.parametrize("wait", [60_000, PERIOD // 2 + 5])
def test_age_flushes_across_the_wrap_of_ticks_ms(path, clock, wait):
    log = salz.open(path)
    clock[0] += 59_999
    print_line(log, 0)
    assert read(path) == b""
    clock[0] += wait - 59_999
    log.poll()
    assert numbers(read(path)) == [0]
    clock[0] += wait
    log.write(b"1,")
    log.write(line(1)[2:])
    assert numbers(read(path)) == [0, 1]


@pytest.mark.parametrize("lines", [True, False])
def test_binary_records_are_flushed_whole_by_age_and_size(path, clock, lines):
    log = salz.open(path, lines=lines)
    for count in range(1, 1500):
        log.write(noise(12, count))
        clock[0] += 10_000 * (count < 30)
        if count < 30 or count % 50 == 0:
            size = len(read(path))
            assert size % 12 == 0 and count * 12 - size <= (14 * 12 if count < 30 else 8192)


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("cap", [4000, 6000])
@pytest.mark.sampled
def test_ten_times_the_cap_keeps_the_newest_records_within_it(path, tmp_path, format, cap):
    log, number, stored = salz.open(path, max_bytes=cap, format=format), 0, {}
    while sum(stored.values()) < 10 * cap:
        print_line(log, number)
        number += 1
        if number % 1000 == 0:
            log = salz.open(path, max_bytes=cap, format=format)
        if number % 10 == 0:
            sizes = {entry.name: entry.stat().st_size for entry in os.scandir(tmp_path)}
            assert sum(sizes.values()) <= cap
            stored |= sizes
    log.close()
    found = in_parts(files := on_disk(tmp_path))
    assert found == list(range(found[0], number)) and found[0] > 0
    assert cap // 2 < sum(map(len, files.values())) <= cap


@pytest.mark.parametrize("format, cap", [("dense", 1000), ("lzss", 1000), ("lz77", 4000)])
def test_huge_writes_of_noise_stay_within_the_smallest_cap(path, tmp_path, format, cap):
    data = noise(9000).replace(b"\n", b"")
    with salz.open(path, max_bytes=cap, format=format) as log:
        for start in range(0, len(data), 1500):
            log.write(data[start : start + 1500])
            assert sum(map(len, on_disk(tmp_path).values())) <= cap
    kept = salz_host.decompress(b"".join(part for _, part in sorted(on_disk(tmp_path).items())))
    assert kept and data.endswith(kept)


def test_one_write_of_many_lines_and_one_long_line_are_split_only_between_lines(path, tmp_path):
    long = b"7," * 1500 + b"\n"
    with salz.open(path, max_bytes=100_000, flush_bytes=200) as log:
        log.write(b"".join(map(line, range(4000))) + long * 3)
    parts = [salz_host.decompress(part) for _, part in sorted(on_disk(tmp_path).items())]
    assert len(parts) > 1 and all(part.endswith(b"\n") for part in parts)
    assert b"".join(parts) == b"".join(map(line, range(4000))) + long * 3


def test_text_in_chunks_that_ignore_line_ends_is_split_only_between_lines(path, tmp_path):
    data = b"".join(map(line, range(5000)))
    with salz.open(path, max_bytes=20_000) as log:
        start = 0
        while start < len(data):
            end = start + 50 + data[start + 49 : start + 50].count(b"\n")
            log.write(data[start:end])
            start = end
    assert len(on_disk(tmp_path)) > 3 and in_parts(on_disk(tmp_path)) == list(range(5000))


@pytest.mark.parametrize("format", ["dense", "gzip"])
@pytest.mark.sampled
def test_an_interrupt_at_any_line_leaves_a_sound_log_that_can_go_on(tmp_path, format):
    for step in itertools.count(int(format == "gzip"), 1 if RUNS > 1 else 5):
        (folder := tmp_path / str(step)).mkdir()
        log = salz.open(f"{folder}/log", max_bytes=1000, format=format, window=64, restart=256)
        for number in range(20):
            log.write(line(number))
        log.flush()

        def work(log=log):
            log.write(b"".join(map(line, range(20, 26))))
            log.write(b"".join(map(line, range(26, 42))))
            log.flush()
            log.write(line(42))
            log.flush()

        if not interrupt_at(step, work):
            break
        if step % 2:
            log.write(line(99))
        log.close()
        found = in_parts(on_disk(folder))
        assert found[:20] == list(range(20)) and found == sorted(set(found))
        assert (99 in found) == bool(step % 2)
    assert step > 500 and len(on_disk(folder)) > 1


@pytest.mark.parametrize("step", range(25, 55, 3))  # the lines before these only take the turn
def test_an_interrupt_in_print_drops_only_that_line(path, step):
    log = salz.open(path)
    print_line(log, 0)
    log.write(b"1,")
    assert interrupt_at(step, lambda: log.write(b"half"))
    log.close()
    assert numbers(read(path)) == [0]


@pytest.mark.parametrize("format", ["dense", "lzss"])
def test_an_interrupted_compressor_closes_without_a_wrong_byte(tmp_path, format):
    for step in itertools.count():
        with open(tmp_path / "stream", "wb") as stream:
            compressor = salz.Compressor(stream, format=format, window=64)
            compressor.write(b"kept")
            compressor.flush()
            stopped = interrupt_at(step, lambda c=compressor: (c.write(noise(40)), c.flush()))
            if (
                compressor._lock.locked()
            ):  # unlike a signal, a trace can raise just before a release
                compressor._lock.release()
            compressor.close()
        data = read(tmp_path / "stream")
        assert data.startswith(b"kept") and (b"kept" + noise(40)).startswith(data)
        if not stopped:
            break
    assert step > 100
