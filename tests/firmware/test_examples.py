"""The example programs and the boards' folders. Hardware is faked, except on the board."""

import contextlib
import csv
import gzip
import http.server
import json
import re
import runpy
import socket
import struct
import threading
import time
import urllib.request
import zlib

import pytest

import salz_host
from records import whole
from salz_host.build.firmware import sources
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
    found = list(struct.iter_unpack("<IhH", whole(tmp_path / "motion.salz")))
    assert len(found) == 300 and all(row[1:] == (abs(row[0] % 4000 - 2000), 0) for row in found)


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


def test_the_web_page_shows_the_last_ten_readings(unix, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        address = probe.getsockname()
    source = (EXAMPLES / "web_page.py").read_text().replace('"0.0.0.0", 80', repr(address))
    source = source.replace("while True:", "while not open('stop', 'a').seek(0, 2):")
    pages = []

    def browse():
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        for _ in range(300):
            with (
                contextlib.suppress(OSError),
                opener.open("http://%s:%d" % address, None, 9) as page,
            ):
                pages.append(page.read())
            if pages and pages[-1].count(b"\n") == 10:
                break
            time.sleep(0.1)
        (tmp_path / "stop").write_text("now")

    threading.Thread(target=browse, daemon=True).start()
    run(unix, source.replace("sleep(1)", "sleep(0.05)"), tmp_path)
    assert pages[-1].count(b"\n") == 10 and pages[-1] in whole(tmp_path / "page.salz")


def test_the_backlog_arrives_once_when_the_server_is_back(unix, tmp_path):
    received, statuses = [], iter([503, 503, 204, 500])

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"]))
            self.send_response(status := next(statuses, 204))
            received.append(body * (status == 204))
            self.end_headers()

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        url = f'URL = "http://127.0.0.1:{server.server_port}/"'
        for _ in range(2):
            source = (EXAMPLES / "backlog.py").read_text().replace('URL = ""', url)
            run(unix, source, tmp_path, sleeps=150)
            unix.reset()
        server.shutdown()
    logged = whole(tmp_path / "backlog.salz").splitlines(True)
    assert len(logged) == 300 and b"".join(received) == b"".join(logged[:270])


def test_the_packets_example_unpacks_all_that_it_packs(device):
    said = device.run((EXAMPLES / "packets.py").read_text()).decode()
    counts = re.findall(r"\b[0-9a-f]{6,102} holds (\d+)", said)
    assert sum(map(int, counts)) == 300 and len(counts) < 15


@pytest.mark.board
@pytest.mark.long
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
            link.patience = 600  # filling the flash takes an emulator minutes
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
