"""What only a board can show. `make test-board PORT=` runs these with the other board tests."""

import pytest

from salz_host.build.compiler import Compiler
from salz_host.build.firmware import compiled_files
from salz_host.device.profiles import profile_of
from support import BOARD_PAIRS, mpy_cross, noise, run_salz
from vectors import mismatches

pytestmark = pytest.mark.board


def test_the_board_has_a_profile(board):
    assert profile_of(board.identify())


def test_verify_passes_with_its_built_in_cases(port):
    done = run_salz("verify", "--port", port)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.long
def test_verify_streams_a_file_larger_than_the_heap(port, tmp_path):
    (tmp_path / "large").write_bytes(noise(100) * 2700)
    done = run_salz("verify", tmp_path / "large", "--port", port, "--window", "256")
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.long
def test_code_from_an_old_mpy_cross_gives_the_pinned_bytes(board, reinstall):
    """mpy-cross 1.27 has the worst of the code-generator faults."""
    reinstall(compiled_files(Compiler(board.identify().arch, mpy_cross("1.27"))))
    assert mismatches(board, BOARD_PAIRS) == []
