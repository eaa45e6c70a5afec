"""Boards that print, boot slowly or resist."""

import random
import socket
import threading
import time
import types

import pytest
import serial
import serial.rfc2217

from records import make_log, whole
from salz_host.device.deploy import put_whole
from salz_host.device.serial_link import SerialLink
from support import ROOT, failing, load, run_salz

TIMER = "machine.Timer(0 if sys.platform == 'esp32' else -1)"
TICKER = """\
import os, sys, time, machine, salz
os.chdir("/lib")
log = salz.open("/busy.salz", max_bytes=300_000, header="boot,number\\n", journal={journal})
boot = len(os.listdir("/boots"))
open("/boots/%d" % boot, "w").close()
count = 0
def tick(timer):
    global count
    count += 1
    print(boot, count, sep=",", file=log)
    print("tick", count)
timer = {timer}
timer.init(period=15, callback=tick)
{rest}
"""

ON_A_CARD = """\
import os, sys, time, machine, salz, card
os.mount(card.filesystem(), "/sd")
os.chdir("/sd")
boot = len(os.listdir("/boots"))
open("/boots/%d" % boot, "w").close()
with open(b"caf\\x82.salz", "ab") as file:  # as a PC names it
    file.write(salz.compress(b"%d" % boot))
min = 0
def tick(timer):
    global min
    min += 1
    with salz.open("log.salz", journal=True) as log:
        print(boot, min, sep=",", file=log)
    print("tick", min)
    timer.init(mode=timer.ONE_SHOT, period=1000, callback=tick)
timers = [{timer}]  # which no variable names
tick(timers[0])
while True: time.sleep(1)
"""


@pytest.fixture
def program(connect):
    """Installs files on the board and starts it. They are removed afterwards."""

    def start(**files):
        with connect() as link:
            link.load("install")
            if link.call("mode", "main.py"):
                pytest.skip("the board has a main.py of its own")
            link.call("make_folder", "/boots")
            for name, text in files.items():
                if link.call("mode", f"{name}.py"):
                    link.call("os.rename", f"{name}.py", f"{name}.saved")
                put_whole(link, f"{name}.py", text.encode())
                written.append(name)
            link.start_main()

    written = []
    yield start
    if written:
        with connect() as link:
            link.restart = False
            link.load("install")
            for name in written:
                link.call("remove", f"{name}.py")
                if link.call("mode", f"{name}.saved"):
                    link.call("os.rename", f"{name}.saved", f"{name}.py")
            for path in "/boots", "/card.img":
                link.call("remove", path)
            load(link, "logger")
            link.call("remove_log", "busy.salz")


def wait_for(port, text):
    with serial.serial_for_url(port, timeout=200) as console:
        assert console.read_until(text).endswith(text)


@pytest.mark.board
@pytest.mark.parametrize(
    "journal, rest",
    [
        pytest.param(600, "while True: time.sleep(1)", marks=pytest.mark.chip),
        pytest.param(0, "", marks=pytest.mark.long),
    ],
)
def test_a_logger_on_a_timer_is_synced_three_times(port, program, tmp_path, journal, rest):
    program(main=TICKER.format(journal=journal, rest=rest, timer=TIMER))
    for _ in range(3):
        wait_for(port, b"00\r\n")
        done = run_salz("sync", "busy.salz", "-o", tmp_path, "--port", port)
        assert done.returncode == 0 and b"Started main.py" in done.stderr, done.stderr
    header, *rows = whole(tmp_path / "busy.salz").decode().splitlines()
    found = [tuple(map(int, row.split(","))) for row in rows]
    assert header == "boot,number" and found == sorted(set(found))
    for boot in range(3):
        numbers = [number for run, number in found if run == boot]
        # After those that were seen, each Ctrl-C may end a callback before it has logged.
        assert numbers[:100] == list(range(1, 101))


@pytest.mark.board
@pytest.mark.chip
def test_a_card_that_main_py_mounts_is_synced_while_its_timer_goes_on(port, program, tmp_path):
    card = (ROOT / "tests" / "scripts" / "card.py").read_text()
    program(card=card, main=ON_A_CARD.format(timer=TIMER))
    for _ in range(2):
        wait_for(port, b"tick 2\r\n")
        done = run_salz("sync", "-o", tmp_path, "--delete", "--port", port)
        assert done.returncode == 0 and b"Started main.py" in done.stderr, done.stderr
    rows = whole(tmp_path / "log.salz").split()
    assert {b"%d,%d" % (boot, count) for boot in (0, 1) for count in (1, 2)} <= set(rows)
    assert len(rows) == len(set(rows)) and whole(tmp_path / "caf_.salz") == b"01"


@pytest.mark.board
def test_a_timer_from_boot_py_and_a_main_that_catches_ctrl_c(port, program):
    boot = f"import machine, sys\nt = {TIMER}\nt.init(period=10, callback=lambda t: print('noise'))"
    program(boot=boot, main="import time\nwhile True:\n try: time.sleep(1)\n except: time.sleep(1)")
    done = run_salz("ls", "--port", port)
    assert done.returncode == 0 and b"Started main.py" in done.stderr, done.stderr


@pytest.mark.board
def test_a_main_that_raises_at_its_start_is_reported(port, program, tmp_path):
    program(main="")
    (tmp_path / "bad.py").write_text("import salz\nsalz.open('x', window=1)\n")
    done = run_salz("deploy", "--main", tmp_path / "bad.py", "--force", "--port", port)
    assert done.returncode == 1 and b"ValueError: window" in done.stderr, done.stderr
    assert b"`salz verify` tests it on your board" in done.stdout and b" only" not in done.stdout


def test_answers_get_through_output_that_lands_anywhere_in_them(bridge, tmp_path):
    rng = random.Random(0)
    make_log(tmp_path / "flash" / "x.salz")

    def noisy(data):
        cuts = sorted(rng.sample(range(len(data)), len(data) // 120))
        pieces = [data[a:b] for a, b in zip([0, *cuts], [*cuts, None], strict=True)]
        return "21.5 \u00b0C > 20\r\n".encode().join(pieces) + b"tick\r\n" * (len(data) > 3)

    bridge.noise = noisy
    done = run_salz("pull", "x.salz", "-o", "-", "--port", bridge.port)
    assert done.stdout == whole(tmp_path / "flash" / "x.salz"), done.stderr


@pytest.mark.parametrize(
    "keys, answer",
    [(b"\r", b">>> "), (b"\x01", b"exit"), (b"if 1:\r", b"... "), (b"\x05", b"=== ")],
)
@pytest.mark.sampled
def test_nothing_is_said_of_an_idle_boards_program(bridge, tmp_path, keys, answer):
    bridge.type(keys, answer)
    for command in [["ls"], ["sync", "-o", tmp_path / "kept"]]:
        done = run_salz(*command, "--port", bridge.port)
        assert (done.returncode, done.stderr) == (0, b"")


def test_neither_boot_py_nor_a_call_that_was_cut_short_passes_for_a_program(bridge):
    bridge.boot = b"card = object()"
    bridge.type(bridge.boot + b"\r", b">>> ")
    said = []
    with SerialLink(bridge.port, said.append) as link:
        link.load("fetch")
        with failing(link.console, "write", 0, KeyboardInterrupt()):
            link.call("_files.about")
    SerialLink(bridge.port, said.append).close()
    assert said == []


@pytest.mark.board
@pytest.mark.parametrize("handler", ["raise", "pass"])
def test_a_program_that_was_stopped_and_is_not_main_py_is_told_of(port, program, handler):
    loop = "print('begun')\n while 1: time.sleep(0.01)"
    program(by_hand=f"import time\ntry:\n {loop}\nexcept KeyboardInterrupt: {handler}\n")
    assert run_salz("ls", "--port", port).stderr == b""
    with serial.serial_for_url(port, timeout=200) as console:
        console.write(b"import by_hand\r")
        assert console.read_until(b"begun").endswith(b"begun")
    assert b"not been restarted" in run_salz("ls", "--port", port).stderr


def test_a_slow_boot_is_waited_for(bridge):
    bridge.boot_seconds = 15
    done = run_salz("ls", "--port", bridge.port)
    assert done.returncode == 0 and b"boot.py" in done.stderr


def test_the_port_is_never_set_up_again_after_a_write(bridge, monkeypatch):
    kind, calls = type(serial.serial_for_url(bridge.port, do_not_open=True)), []
    for name in "write", "_reconfigure_port":
        real = getattr(kind, name)
        monkeypatch.setattr(kind, name, lambda *a, n=name, f=real: calls.append(n) or f(*a))
    SerialLink(bridge.port, print).close()
    assert set(calls[calls.index("write") :]) == {"write"}


def test_an_rfc2217_port_works(bridge):
    def serve():
        client = server.accept()[0]
        client.settimeout(0.005)
        with client, serial.serial_for_url(bridge.port, timeout=0) as board:
            manager = serial.rfc2217.PortManager(board, types.SimpleNamespace(write=client.sendall))
            deadline = time.monotonic() + 100
            while time.monotonic() < deadline:
                client.sendall(b"".join(manager.escape(board.read(4096))))
                try:
                    if not (data := client.recv(4096)):
                        return
                    board.write(b"".join(manager.filter(data)))
                except TimeoutError:
                    pass

    with socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=serve, daemon=True).start()
        done = run_salz("ls", "--port", f"rfc2217://127.0.0.1:{server.getsockname()[1]}")
    assert done.returncode == 0 and b"No logs" in done.stdout, done.stderr
