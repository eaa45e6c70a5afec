"""Fixtures for the commands that visit a board: here, the unix port behind a serial link."""

import pytest

from support import run_salz


@pytest.fixture
def flash(bridge, tmp_path):
    return tmp_path / "flash"


@pytest.fixture
def home(tmp_path):
    (tmp_path / "home").mkdir()
    return tmp_path / "home"


@pytest.fixture
def visit(bridge, home):
    return lambda command, *more: run_salz(command, "--port", bridge.port, *more, cwd=home)
