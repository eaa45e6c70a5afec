"""deploy and verify, and what is said when there is no usable board."""

import functools
import os
import pty
import signal
import socket
import subprocess
import sys

import pytest
import serial

import salz
from salz_host.build.firmware import source_files
from salz_host.device import serial_link, verify
from salz_host.device.link import BoardError
from salz_host.device.serial_link import SerialLink
from support import bundles, files_in, mixture, run_salz


def one_line(done):
    assert done.returncode == 2
    (line,) = done.stderr.decode().splitlines()
    return line


def test_verify_passes_on_the_unix_port(unix):
    done = run_salz("verify", "--port", "unix")
    assert done.returncode == 0
    assert b"B/s" in done.stdout and b"heap" in done.stdout and b"FAIL" not in done.stdout


def test_compress_on_the_unix_port_gives_the_hosts_bytes(unix):
    data = mixture(5000, 1)
    assert run_salz("compress", "--port", "unix", input=data).stdout == salz.compress(data)


@pytest.mark.parametrize(
    "sabotage, fault",
    [
        ("lambda stream, **options: real(stream, window=64)", "differs from the host's"),
        ("lambda stream, **options: real(stream, raw=True)", "does not decode"),
        ("lambda stream, **options: [c for c in [real(stream)] if c.write(b'x')][0]", "other data"),
    ],
)
def test_verify_notices_a_wrong_answer(unix, sabotage, fault):
    unix.run(f"import salz\nreal = salz.Compressor\nsalz.Compressor = {sabotage}")
    assert fault in verify.check(unix, [mixture(500, 1)], {}).fault


def test_deploy_replaces_the_package_and_verify_then_passes(bridge, tmp_path):
    assert "salz deploy" in one_line(run_salz("verify", "--port", bridge.port))
    package = tmp_path / "flash" / "lib" / "salz"
    (tmp_path / "all.bin").write_bytes(bytes(range(256)) * 20)
    compiled = bundles("x64")
    for flags, files in (["--mpy"], compiled), (["--source"], source_files()), ([], compiled):
        assert run_salz("deploy", "--port", bridge.port, *flags).returncode == 0
        assert files_in(package) == files
        assert os.listdir(package.parent) == ["salz"]
        assert run_salz("verify", tmp_path / "all.bin", "--port", bridge.port).returncode == 0


def test_the_repl_is_usable_after_ctrl_c(bridge, tmp_path):
    run_salz("deploy", "--port", bridge.port)
    command = [sys.executable, "-u", "-m", "salz_host.cli", "verify", "-", "--port", bridge.port]
    # A shell starts background jobs with SIGINT ignored, and their children inherit that.
    heed = functools.partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with open("/dev/zero", "rb") as endless:
        process = subprocess.Popen(command, stdin=endless, stdout=subprocess.PIPE, preexec_fn=heed)
    try:
        process.stdout.readline()
        with pytest.raises(subprocess.TimeoutExpired):
            process.wait(1)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130
    finally:
        process.kill()
        process.stdout.close()
    with serial.serial_for_url(bridge.port, timeout=20) as repl:
        repl.write(b"6*7\r")
        assert repl.read_until(b"42").endswith(b"42")


@pytest.mark.parametrize(
    "version, mpy, words", [((1, 22, 2), 0x1306, "1.23 or later"), ((1, 23, 0), 6, "native code")]
)
def test_unsuitable_firmware_is_named_with_its_remedy(unix, monkeypatch, version, mpy, words):
    monkeypatch.setattr(unix, "call", lambda function: ("ESP32C3", version, mpy))
    with pytest.raises(BoardError, match=f"{words}.*micropython.org"):
        unix.identify()


def test_a_missing_board_gets_one_line(tmp_path):
    assert "check the cable" in one_line(run_salz("deploy", "--port", tmp_path / "ttyACM9"))


def test_no_board_for_auto_gets_its_remedy(monkeypatch):
    monkeypatch.setattr("serial.tools.list_ports.comports", list)
    with pytest.raises(BoardError, match="plug one in"):
        SerialLink("auto", print)


def test_a_busy_port_gets_one_line():
    ours, theirs = pty.openpty()
    with serial.Serial(os.ttyname(theirs), exclusive=True):
        assert "is busy" in one_line(run_salz("verify", "--port", os.ttyname(theirs)))
    os.close(ours), os.close(theirs)


def test_a_silent_board_times_out(monkeypatch):
    monkeypatch.setattr(serial_link, "_STOP_SECONDS", 1)
    with socket.create_server(("127.0.0.1", 0)) as server:
        with pytest.raises(BoardError, match="no answer.*still running.*reset the board"):
            SerialLink(f"socket://127.0.0.1:{server.getsockname()[1]}", print)
