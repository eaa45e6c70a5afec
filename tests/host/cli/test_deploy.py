"""salz deploy."""

import itertools
import os
import subprocess

import pytest

import salz
from salz_host.device.deploy import Installation
from salz_host.device.firmware import modules
from salz_host.device.link import BoardError, Identity
from salz_host.device.profiles import profile_of
from salz_host.device.unix_link import find_micropython
from support import failing, files_in

NEEDED = """__init__ settings compressor runtime/port runtime/checks runtime/buffers
encoding/encoder encoding/formats/plan encoding/formats/matches encoding/finders/sparse
encoding/coders/dense encoding/frames/own encoding/frames/crc"""


def test_it_sends_only_what_changed(bridge, flash, visit):
    assert visit("deploy").returncode == 0
    before, first, bridge.moved = files_in(flash), bridge.moved, 0
    assert b"Files sent: 0" in visit("deploy").stdout
    (flash / "lib" / "salz" / "settings.py").write_text("spoilt")
    assert b"Files sent: 1" in visit("deploy").stdout
    assert files_in(flash) == before and bridge.moved < first / 4


def test_it_checks_before_it_uploads(bridge, flash, home, visit):
    (home / "logger.py").write_text("new")
    (home / "broken.py").write_text("while True\n")
    (flash / "main.py").write_text("old")
    assert b"--force" in visit("deploy", "--main", "logger.py").stderr
    done = visit("deploy", "--main", "broken.py", "--force")
    assert done.returncode == 1 and b"SyntaxError" in done.stderr
    assert files_in(flash) == {"main.py": b"old"}
    assert visit("deploy", "--main", "logger.py", "--force").returncode == 0
    assert (flash / "main.py").read_text() == "new" and bridge.main_starts == 1


def test_wherever_it_is_cut_a_package_works_and_the_next_run_tidies_up(unix, tmp_path):
    library = tmp_path / "lib"
    package = modules(unix.identify(), False)
    old = {f"{name}.py": package[f"{name}.py"] for name in NEEDED.split()}
    new = old | {"settings.py": old["settings.py"] + b"# newer\n"}
    unix.run(f"import sys\nsys.path[:] = ['/rom/lib', {str(library)!r}]")
    check = "import salz.settings; from salz import compress; print(compress(b'x').hex())"
    for calls in itertools.count():
        Installation(unix, old).carry_out(int)
        assert files_in(library) == {f"salz/{name}": content for name, content in old.items()}
        installation = Installation(unix, new)
        with failing(unix, "call", calls, KeyboardInterrupt()):
            installation.carry_out(int)
            break
        env = os.environ | {"MICROPYPATH": str(library)}
        done = subprocess.run([find_micropython(), "-c", check], env=env, capture_output=True)
        assert done.stdout.decode().strip() == salz.compress(b"x").hex(), calls
    assert calls > 20


def test_a_package_that_would_hide_it_is_named_first(unix, tmp_path):
    (tmp_path / "salz.py").touch()
    unix.run(f"import sys\nsys.path[:] = {[str(tmp_path), str(tmp_path / 'lib')]}")
    with pytest.raises(BoardError, match="salz.py on the board hides"):
        Installation(unix, {})


@pytest.mark.parametrize(
    "chip, arch, folder",
    [
        ("ESP32-PICO-D4", "xtensawin", "esp32"),
        ("ESP32-C3FH4", "rv32imc", "esp32c3"),
        ("ESP32-S3-FN8", "xtensawin", "esp32s3"),
        ("ESP32S2", "xtensawin", None),
    ],
)
def test_a_part_number_leads_to_its_chips_profile(chip, arch, folder):
    profile = profile_of(Identity(f"An ESP32 board with {chip}", (1, 28, 0), arch, (6, 3)))
    assert (profile and profile.folder.name) == folder
