"""Logs to read as tables."""

import pytest

import salz
from salz.storage import entries


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def boot():
    """Opens log.salz, writes each piece with a flush, and closes it."""

    def run(*pieces, path="log.salz", old_journal=False, **options):
        if "record" in options:
            options["format"] = "samples"
        if old_journal:  # one of version 2, which has no layout and goes on so until its batch
            heading = options.get("header", "").encode()
            start = entries.entry(entries.HEADING, 8, heading) if heading else b""
            tag = options["journal"] if options["journal"] is not True else 32768
            with open(path + ".journal", "wb") as file:
                file.write(entries.OLD_JOURNAL_START + tag.to_bytes(2, "little") + start)
        with salz.open(path, **options) as log:
            for piece in pieces:
                log.write(piece)
                log.flush()
        return path

    return run
