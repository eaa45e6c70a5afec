"""Logs to read as tables."""

import pytest

import salz


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def boot():
    """Opens log.salz, writes each piece with a flush, and closes it."""

    def run(*pieces, path="log.salz", **options):
        if "record" in options:
            options["format"] = "samples"
        with salz.open(path, **options) as log:
            for piece in pieces:
                log.write(piece)
                log.flush()
        return path

    return run
