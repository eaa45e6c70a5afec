"""No finaliser, Ctrl-C or passing error takes a flushed record away, or leaves a gap."""

import itertools
import os
import time

import pytest

import salz
import salz_host
from records import line, numbers, of_files, whole
from salz.storage.turn import turn
from support import RUNS, load, run_salz

both_stores = pytest.mark.parametrize("options", [{}, {"journal": 700}], ids=str)


@both_stores
def test_a_log_that_is_opened_twice_keeps_its_records(mishap, kind, options):
    assert numbers(of_files(mishap("opened_twice", kind, options))) == list(range(100))


@both_stores
def test_an_idle_log_outlives_any_number_of_others(mishap, kind, options):
    assert numbers(of_files(mishap("idle_among_many", kind, options))) == [0, 1]


def test_any_number_of_logs_may_follow_one_with_a_header(tmp_path):
    salz.open(str(tmp_path / "first"), header="top\n").close()
    for number in range(70):
        with salz.open(str(tmp_path / str(number))) as log:
            log.write(line(number))
    assert whole(tmp_path / "first") == b"top\n" and whole(tmp_path / "69") == line(69)


@pytest.mark.parametrize("options", [{}, {"journal": 200}], ids=str)
@pytest.mark.parametrize(
    "fault, burst",
    [("ctrl_c", 1), ("returned_error", 1), ("returned_error", 3), ("raised_error", 3)],
)
@pytest.mark.sampled
def test_a_fault_at_a_block_operation_loses_no_flushed_record(mishap, kind, options, fault, burst):
    for count, wait in enumerate(itertools.count(0, 7 if kind == "fat" else 97)):
        if not (outcome := mishap("struck", kind, options, fault, wait, burst)):
            assert count > 10
            break
        flushed, begun, files = outcome
        found = numbers(of_files(files))
        assert found == list(range(len(found))) and flushed <= len(found) <= begun, wait


@pytest.mark.parametrize("fault", ["ctrl_c", "returned_error"])
def test_a_fault_in_opening_does_not_mislead_the_programs_next_use_of_littlefs(mishap, fault):
    for wait in range(60):
        assert mishap("struck_while_opening", fault, wait) == ([], b"before,after"), wait


@pytest.mark.parametrize("stored", [0, 2, 21])
@pytest.mark.parametrize(
    "fault, sequel", [("raised_error", "reset"), ("returned_error", "large file")]
)
def test_errors_that_outlast_a_flush_harm_nothing_that_was_stored(mishap, fault, sequel, stored):
    for wait in itertools.count():
        if not (outcome := mishap("outlasted", fault, wait, stored, sequel)):
            assert wait > 10
            break
        files, is_sound = outcome
        found = numbers(salz_host.recover(files["log.salz"]).data)
        assert is_sound and found == list(range(len(found))), wait
        assert len(found) >= stored + 30 * (sequel != "reset"), wait


@both_stores
def test_lines_that_wait_are_stored_on_the_next_card(mishap, kind, options):
    raised, files = mishap("card_swapped", kind, options, 20)
    assert raised == [True, False] and numbers(of_files(files)) == [*range(1, 21), 9999]


def test_lines_that_the_next_card_cannot_have_make_its_flush_raise(mishap, kind):
    raised, files = mishap("card_swapped", kind, {"window": 64}, 100)
    assert raised == [True, True] and numbers(of_files(files)) == [9999]


@pytest.mark.parametrize("unheard", ["callback", "other log"])
def test_a_loss_is_told_even_if_a_call_that_nobody_hears_met_it(tmp_path, unheard):
    log = salz.open(str(tmp_path / "log"), window=64)
    for records in range(5), range(5, 50):
        log.flush()
        log.write(b"".join(map(line, records)))
    os.remove(tmp_path / "log")
    if unheard == "callback":
        turn.run(log.flush)
    else:
        salz.open(str(tmp_path / "a")).write(line(0))
        salz.open(str(tmp_path / "b")).close()
    with pytest.raises(OSError, match="are lost"):
        log.flush()
    log.close()


LOGGER = """\
import salz
log = salz.open("stopped.salz", journal=200)
for number in range({first}, {first} + 1000):
    print(number, number * number * 7919 % 100003, "ok", sep=",", file=log)
    log.flush()
    print("<%d>" % number)
"""


@pytest.mark.board
def test_real_ctrl_c_and_a_soft_reset_lose_no_flushed_record(port, connect):
    """No host closes the log here, so all that saves it is what `flush` did."""
    flushed = []
    with connect() as link:
        console = link.console
        for run in range(RUNS + 1):
            first = 1000 * run
            console.write(LOGGER.format(first=first).encode() + b"\x04")
            said = console.wait(b"<%d>" % (first + run % 9), 300).string
            time.sleep(run * 0.037 % 0.2)
            console.write(b"\x03")
            said += console.wait(rb"KeyboardInterrupt.*\x04>", 60).string
            last = max(n for n in range(first, first + 1000) if b"<%d>" % n in said)
            flushed += range(first, last + 1)
            console.write(b"\x04")
            assert console.wait(rb"soft reboot.*to exit\r\n>", 60)
        link.reset()
    done = run_salz("pull", "stopped.salz", "-o", "-", "--port", port)
    found = numbers(done.stdout)
    assert done.returncode == 0 and found == sorted(set(found)) and set(flushed) <= set(found)
    assert len(found) <= len(flushed) + RUNS + 1
    with connect() as link:
        load(link, "logger")
        link.call("remove_log", "stopped.salz")


def test_a_log_that_fails_to_open_does_nothing_later(tmp_path):
    path = str(tmp_path / "folder" / "log")
    with pytest.raises(FileNotFoundError):
        salz.open(path, "w")
    os.mkdir(tmp_path / "folder")
    with open(path, "wb") as file:
        file.write(salz.compress(line(0)))
    for other in "ab":
        salz.open(str(tmp_path / other)).write(line(0))
    salz.open(path).close()
    assert whole(path) == line(0)
