"""The example programs and the boards' folders. Hardware is faked, except on the board."""

import csv
import gzip
import http.server
import json
import runpy
import threading
import time
import zlib

import pytest

import salz_host
from salz_host.device.firmware import sources
from salz_host.device.profiles import profiles
from salz_host.device.serial_link import SerialLink
from support import ROOT, load, run_salz

EXAMPLES = ROOT / "firmware" / "examples"


def run(unix, source, folder, platform="rp2", sleeps=1000):
    load(unix, "chips")
    unix.call("run_example", source, platform, str(folder), sleeps)


def rows(path):
    with salz_host.open_log(path, "rt", newline="") as file:
        return list(csv.reader(file))


@pytest.mark.parametrize("profile", profiles(), ids=lambda profile: profile.folder.name)
def test_each_boards_main_logs_the_temperature(unix, tmp_path, profile):
    program = profile.example()
    (tmp_path / "temperature.py").write_bytes(program["temperature.py"])
    run(unix, program["main.py"], tmp_path, "rp2" if "RP" in profile.chip else "esp32", 7)
    assert [row[1] for row in rows(tmp_path / "temperature.salz")] == ["27.0"] * 7


@pytest.mark.parametrize("profile", profiles(), ids=lambda profile: profile.folder.name)
def test_each_boards_manifest_freezes_the_firmware(monkeypatch, profile):
    frozen = []

    def include(path):
        if "$" not in path:  # as in MicroPython's build, a manifest runs in its own folder
            target = (profile.folder / path).resolve()
            monkeypatch.chdir(target.parent)
            runpy.run_path(str(target), {"include": include, "package": package})

    def package(name, files, base_path):
        frozen.extend((ROOT / "boards" / base_path / name / file).resolve() for file in files)

    include("manifest.py")
    assert frozen == [source.resolve() for source in sources().values()]
    assert profile.status in ("run", "emulated", "compiled")


def test_deep_sleep_appends_at_each_wake(unix, tmp_path):
    for _ in range(2):
        run(unix, (EXAMPLES / "deep_sleep.py").read_text(), tmp_path)
        unix.reset()
    assert [len(row) for row in rows(tmp_path / "wakes.salz")] == [2] * 3


def test_timer_shares_its_log_with_the_main_program(unix, tmp_path):
    run(unix, (EXAMPLES / "timer.py").read_text(), tmp_path, sleeps=3)
    assert [row[1] for row in rows(tmp_path / "events.salz")] == ["what"] + ["round", "free"] * 3


def test_interrupt_ring_logs_every_sample(unix, tmp_path):
    run(unix, (EXAMPLES / "interrupt_ring.py").read_text(), tmp_path)
    assert [row[1] for row in rows(tmp_path / "samples.salz")] == ["0"] * 300


def test_compress_file_keeps_the_original(unix, tmp_path):
    (tmp_path / "a.csv").write_text("1,2\n" * 500)
    run(unix, (EXAMPLES / "compress_file.py").read_text(), tmp_path)
    assert rows(tmp_path / "a.csv.salz") == [["1", "2"]] * 500
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.csv", "a.csv.salz"]


def test_http_upload_posts_gzip(unix, tmp_path):
    received = []

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"]))
            received.append((self.headers["Content-Encoding"], json.loads(gzip.decompress(body))))
            self.send_response(204)
            self.end_headers()

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.handle_request, daemon=True).start()
        url = f'URL = "http://127.0.0.1:{server.server_port}/"'
        run(unix, (EXAMPLES / "http_upload.py").read_text().replace('URL = ""', url), tmp_path)
    assert [(coding, len(batch)) for coding, batch in received] == [("gzip", 100)]


@pytest.mark.board
def test_log_interrupt_log_again_fill_the_flash_and_pull(port):
    with SerialLink(port, print) as link:
        link.load("install")
        if link.call("mode", "main.py") or link.call("mode", "temperature.salz"):
            pytest.skip("the board has a main.py or a temperature.salz of its own")
    try:
        assert run_salz("deploy", "--example", "--port", port).returncode == 0
        for _ in range(60):  # until the import is done
            time.sleep(10)
            first = run_salz("pull", "temperature.salz", "-o", "-", "--port", port)
            assert b"Started main.py" in first.stderr
            if first.stdout:
                break
        with SerialLink(port, print) as link:
            link.restart = False
            load(link, "fill")
            size, crc, errno = link.call("log_until_full")
        done = run_salz("pull", "temperature.salz", "-o", "-", "--port", port, "--no-restart")
        assert (errno, done.returncode) == (28, 0), done.stderr
        assert first.stdout and done.stdout.startswith(first.stdout)
        assert size and zlib.crc32(done.stdout[-size:]) == crc
    finally:
        with SerialLink(port, print) as link:
            link.restart = False
            link.load("install")
            for name in "ballast", "main.py", "temperature.py", "temperature.salz":
                link.call("remove", name)
