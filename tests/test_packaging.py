"""The ways to install salz, and the demo."""

import os
import shutil
import subprocess
import sys
import zipfile

import pytest

import package_json
import salz
import salz_host
from records import numbers
from salz_host.cli import demo
from salz_host.device.firmware import modules, sources
from salz_host.device.link import BoardError, Identity
from salz_host.device.serial_link import SerialLink
from support import BOARD_PAIRS, ROOT, files_in, load, mpy_cross, run_salz
from vectors import mismatches


def test_package_json_lists_the_firmware():
    assert package_json.PATH.read_text() == package_json.text(), "run tests/package_json.py"


def test_mip_installs_it(bridge):
    command = [sys.executable, "-m", "mpremote", "connect", bridge.port]
    command += ["mip", "install", "--target", "lib", str(ROOT / "package.json")]
    command += ["+", "exec", "import salz; print(salz.compress(b'abc').hex())"]
    done = subprocess.run(command, capture_output=True, timeout=120)
    assert salz.compress(b"abc").hex() in done.stdout.decode(), done


def test_a_wheel_works_outside_the_checkout(tmp_path):
    junk = shutil.ignore_patterns(".*", "__pycache__", "*.egg-info", "build")
    shutil.copytree(ROOT, tmp_path / "tree", ignore=junk)
    build = "from setuptools import build_meta; build_meta.build_wheel('..')"
    subprocess.run([sys.executable, "-c", build], cwd=tmp_path / "tree", check=True)
    (wheel,) = tmp_path.glob("salz-*-py3-none-any.whl")
    zipfile.ZipFile(wheel).extractall(tmp_path / "site")
    shutil.rmtree(tmp_path / "tree")
    code = (
        "import salz_host.cli; from salz_host.device import firmware, profiles;"
        "print(*firmware.sources().values(), *(p.folder for p in profiles.profiles()), sep='\\n')"
    )
    env = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    done = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, env=env, capture_output=True)
    paths = done.stdout.decode().splitlines()
    assert len(paths) == len(sources()) + 5, done.stderr
    assert all(path.startswith(str(tmp_path / "site")) for path in paths)


def test_the_demo_runs_on_the_unix_port_and_labels_its_sample(unix, capsys):
    assert demo.main([]) == 0
    said = capsys.readouterr().out
    assert "generated" in said and "the unix port (" in said and "identical" in said


def test_the_demo_falls_back_to_cpython_and_says_so(monkeypatch, capsys, tmp_path):
    monkeypatch.setattr("salz_host.device.unix_link.find_micropython", lambda: None)
    (tmp_path / "mine").write_bytes(b"1,2\n" * 100)
    assert demo.main([str(tmp_path / "mine")]) == 0
    assert "CPython, because" in capsys.readouterr().out


FLAT = """a1 a2 a3 adapter compressor crc dense fixed frame gzip huffman log lookup parse parts port
search settings slide sparse suffixes zlib __init__""".split()


def released_install(folder):
    """Install version 1's flat files. Without the history, files that must never be run do."""
    folder.mkdir(parents=True)
    for name in FLAT:
        command = ["git", "show", f"1f1b80b:firmware/salz/{name}.py"]
        old = subprocess.run(command, cwd=ROOT, capture_output=True).stdout
        (folder / f"{name}.py").write_bytes(old or b"raise ImportError('left over')")


def test_it_works_over_a_released_install_and_deploy_removes_what_is_left(bridge, tmp_path):
    package = tmp_path / "flash" / "lib" / "salz"
    released_install(package)
    command = [sys.executable, "-m", "mpremote", "connect", bridge.port]
    command += ["mip", "install", "--target", "lib", str(ROOT / "package.json")]
    subprocess.run(command, check=True, capture_output=True, timeout=120)
    assert (package / "dense.py").exists()
    with SerialLink(bridge.port, print) as link:
        assert mismatches(link, BOARD_PAIRS) == []
        load(link, "logger")
        link.call("log_records", "log.salz", 0, 50, {})
    assert numbers(salz_host.decompress((tmp_path / "flash" / "log.salz").read_bytes())) == list(
        range(50)
    )
    assert run_salz("deploy", "--port", bridge.port).returncode == 0
    assert sorted(files_in(package)) == sorted(sources())


def test_the_mpy_cross_whose_risc_v_code_crashes_is_refused():
    board = Identity("ESP32C3", (1, 28, 0), "rv32imc", (6, 3))
    with pytest.raises(BoardError, match="1.25 makes rv32imc code that crashes"):
        modules(board, True, mpy_cross("1.25"))
