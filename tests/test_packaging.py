"""The ways to install salz, and the demo."""

import os
import subprocess
import sys

import package_json
import released
import salz
import salz_host
from records import numbers
from salz_host.build.firmware import sources
from salz_host.cli import demo
from salz_host.device.serial_link import SerialLink
from support import BOARD_PAIRS, ROOT, bundles, files_in, load, run_salz, write_files
from vectors import mismatches


def test_package_json_lists_the_firmware():
    assert package_json.PATH.read_text() == package_json.text(), "run tests/package_json.py"


def test_mip_installs_it(bridge):
    command = [sys.executable, "-m", "mpremote", "connect", bridge.port]
    command += ["mip", "install", "--target", "lib", str(ROOT / "package.json")]
    command += ["+", "exec", "import salz; print(salz.compress(b'abc').hex())"]
    done = subprocess.run(command, capture_output=True, timeout=600)
    assert salz.compress(b"abc").hex() in done.stdout.decode(), done


def test_a_wheel_works_outside_the_checkout(wheel, tmp_path):
    code = (
        "import salz_host.cli; from salz_host.build import firmware;"
        "from salz_host.device import profiles;"
        "print(*firmware.sources().values(), *(p.folder for p in profiles.profiles()), sep='\\n')"
    )
    env = os.environ | {"PYTHONPATH": wheel}
    done = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, env=env, capture_output=True)
    paths = done.stdout.decode().splitlines()
    assert len(paths) == len(sources()) + 5, done.stderr
    assert all(path.startswith(wheel) for path in paths)


def test_the_demo_runs_on_the_unix_port_and_labels_its_sample(unix, capsys):
    assert demo.main([]) == 0
    said = capsys.readouterr().out
    assert "generated" in said and "the unix port (" in said and "identical" in said


def test_the_demo_falls_back_to_cpython_and_says_so(monkeypatch, capsys, tmp_path):
    monkeypatch.setattr("salz_host.device.unix_link.find_micropython", lambda: None)
    (tmp_path / "mine").write_bytes(b"1,2\n" * 100)
    assert demo.main([str(tmp_path / "mine")]) == 0
    assert "CPython, because" in capsys.readouterr().out


def test_it_works_over_a_released_install_and_deploy_removes_what_is_left(bridge, tmp_path):
    package = tmp_path / "flash" / "lib" / "salz"
    write_files(package, released.package("1f1b80b"))
    command = [sys.executable, "-m", "mpremote", "connect", bridge.port]
    command += ["mip", "install", "--target", "lib", str(ROOT / "package.json")]
    subprocess.run(command, check=True, capture_output=True, timeout=600)
    assert (package / "dense.py").exists()
    with SerialLink(bridge.port, print) as link:
        assert mismatches(link, BOARD_PAIRS) == []
        load(link, "logger")
        link.call("log_records", "log.salz", 0, 50, {})
    assert numbers(salz_host.decompress((tmp_path / "flash" / "log.salz").read_bytes())) == list(
        range(50)
    )
    assert run_salz("deploy", "--port", bridge.port).returncode == 0
    assert files_in(package) == bundles("x64")
