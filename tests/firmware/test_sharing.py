"""A log may be used from callbacks and threads, as a plain file may."""

import errno
import io
import itertools
import threading

import pytest

import salz
import salz_host
from records import line, numbers, whole
from support import RUNS, happen_at, load, noise

OPTIONS = [{}, {"journal": 3000, "max_bytes": 900_000, "flush_bytes": 500}]


def counts(data):
    """Return how many lines each writer has. Each must be whole, and in its writer's order."""
    found = {}
    for text in data.decode().splitlines():
        who, number, rest = text.split(",")
        if who == "long":
            assert rest == "x" * 700
        else:
            assert (int(number), int(rest)) == (found.get(who, 0), int(number) * 7919 % 1009)
        found[who] = found.get(who, 0) + 1
    return found


@pytest.mark.parametrize("options", OPTIONS, ids=str)
@pytest.mark.sampled
def test_callbacks_that_come_at_every_jump_lose_and_split_nothing(unix, tmp_path, options):
    load(unix, "sharing")
    ticks = unix.call("with_schedule", str(tmp_path / "log"), 2000, options)
    assert counts(whole(tmp_path / "log")) == {"main": 2000, "long": 40, "timer": ticks}
    assert ticks > 100


@pytest.mark.parametrize("options", OPTIONS, ids=str)
@pytest.mark.parametrize("names", ["ab", "abc"])
def test_threads_lose_and_split_nothing(unix, tmp_path, names, options):
    load(unix, "sharing")
    for _ in range(RUNS):
        results = unix.call("threads_on_a_log", str(tmp_path / "log"), list(names), 5000, options)
        assert results == [5000] * len(names)
        assert counts(whole(tmp_path / "log")) == dict.fromkeys(names, 5000)


@pytest.mark.parametrize("names", ["ab", "abcd"])
def test_threads_get_in_between_the_lines_of_one_that_never_rests(unix, tmp_path, names):
    load(unix, "sharing")
    for _ in range(RUNS):
        written = dict(unix.call("threads_beside_a_busy_one", str(tmp_path / "log"), names, 20))
        assert counts(whole(tmp_path / "log")) == written
        assert [written[name] for name in names[1:]] == [20] * len(names[1:])


def test_threads_on_a_bare_compressor_take_turns_or_raise(unix):
    load(unix, "sharing")
    for _ in range(RUNS):
        results, stream = unix.call("threads_on_a_compressor", [b"a", b"b", b"c"], 2000)
        assert results == [2000] * 3
        assert counts(salz_host.decompress(stream)) == dict.fromkeys("abc", 2000)


def test_threads_under_cpython_too(tmp_path):
    def work(name):
        for number in range(300):
            log.write(f"{name},{number},{number * 7919 % 1009}\n")

    with salz.open(str(tmp_path / "log")) as log:
        threads = [threading.Thread(target=work, args=name, daemon=True) for name in "abc"]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join(100)
    assert counts(whole(tmp_path / "log")) == dict.fromkeys("abc", 300)


@pytest.mark.board
@pytest.mark.parametrize(
    "action", ["poll", "flush", "write", pytest.param("both", marks=pytest.mark.chip)]
)
def test_a_timer_may_call_in(board, action):
    load(board, "sharing")
    for run in range(RUNS):
        ticks, errors = board.call("with_timer", "t.salz", action, 50 - run % 30, 200, {})
        data = salz_host.decompress(board.evaluate("open('t.salz', 'rb').read()"))
        assert errors == [] and (ticks or action in ("poll", "flush"))
        assert counts(data) == {"main": 200} | ({"timer": ticks} if ticks else {})
    board.call("__import__('os').remove", "t.salz")


@pytest.mark.parametrize("options", [{"window": 64}, {"journal": 60, "window": 64}], ids=str)
@pytest.mark.sampled
def test_a_callback_at_any_line_arrives_once(tmp_path, options):
    for step in itertools.count(0, 11):
        path = str(tmp_path / str(step))
        log = salz.open(path, flush_bytes=40, **options)

        def work(log=log):
            for number in range(6):
                log.write(line(number))
            log.flush()

        def callback(log=log):
            log.write(line(100))
            log.flush()
            log.write(line(101))

        if not happen_at(step, work, callback):
            break
        log.close()
        found = numbers(whole(path))
        assert [n for n in found if n < 100] == list(range(6))
        assert [n for n in found if n >= 100] == [100, 101]
    assert step > 300


def test_what_waits_has_a_bound_and_nothing_is_dropped_at_it(tmp_path):
    log = salz.open(str(tmp_path / "log"))
    taken = []

    def callback():
        with pytest.raises(OSError) as caught:
            for number in itertools.count(1):
                log.write(line(number))
                taken.append(number)
        assert caught.value.args == (errno.ENOBUFS,)

    assert happen_at(30, lambda: log.write(line(0)), callback)
    log.close()
    assert numbers(whole(tmp_path / "log")) == [0, *taken]
    assert 8100 < sum(len(line(number)) for number in taken) <= 8192


def test_a_callback_may_close_the_log_or_open_another(tmp_path):
    log = salz.open(str(tmp_path / "log"))

    def callback():
        with salz.open(str(tmp_path / "other")) as other:
            other.write(line(7))
        log.write(line(1))
        log.close()
        with pytest.raises(ValueError, match="closed"):
            log.write(line(2))

    assert happen_at(30, lambda: log.write(line(0)), callback)
    assert numbers(whole(tmp_path / "log")) == [0, 1] and numbers(whole(tmp_path / "other")) == [7]


@pytest.mark.parametrize("call", ["write", "flush", "close", "reset"])
@pytest.mark.sampled
def test_a_compressor_that_is_re_entered_at_any_line_is_right_or_raises(call):
    for step in itertools.count():
        compressor = salz.Compressor(stream := io.BytesIO(), window=64)
        refused = []

        def callback(compressor=compressor, refused=refused):
            try:
                arguments = {"write": [b"!"], "reset": [io.BytesIO()]}.get(call, [])
                getattr(compressor, call)(*arguments)
            except ValueError:
                refused.append(True)

        try:
            if not happen_at(step, lambda c=compressor: c.write(noise(300)), callback):
                break
        except ValueError:
            assert call == "close" and not refused
            continue
        compressor.close()
        if refused or call != "reset":
            extra = b"!" * (call == "write" and not refused)
            assert salz_host.decompress(stream.getvalue()) in (
                noise(300) + extra,
                extra + noise(300),
            )
    assert step > 50
