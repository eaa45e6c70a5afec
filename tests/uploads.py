"""An uploader that is cut off at random, across rotation and `sync --delete`.

`python tests/uploads.py 1000` runs so many seeded histories of examples/backlog.py's `upload`.
"""

import collections
import os
import random
import sys
import tempfile
from pathlib import Path

import pytest

from records import numbers, whole
from salz_host.archive import Archive, forget, sync
from salz_host.device import remote_logs
from salz_host.device.files import BoardFiles
from salz_host.device.link import BoardError
from salz_host.device.search import search
from salz_host.device.unix_link import UnixLink
from support import ROOT, failing, load

SOURCE = (ROOT / "firmware" / "examples" / "backlog.py").read_text()


class History:
    def __init__(self, link, folder, seed):
        self.rng = rng = random.Random(seed)
        self.link, self.home = link, Path(folder)
        (self.home / "flash").mkdir(), (self.home / "archive").mkdir()
        self.path = str(self.home / "flash" / "backlog.salz")
        self.mounted = rng.random() < 0.5
        self.options = {
            "max_bytes": rng.choice([None, 4000, 20_000]),
            "format": rng.choice(["fields", "fields", "dense", "gzip"]),
            "journal": rng.choice([300, 5000] + [0, 0] * (not self.mounted)),
        }
        self.count = 0
        self.received = set()
        self.may_repeat = False  # the last post was stored, and the board did not hear so
        self.counts = collections.Counter()

    def boot(self):
        self.link.reset()
        load(self.link, "uploader")

    def log(self):
        self.boot()
        count = self.rng.choice([1, 30, 200, 900])
        self.link.call("log", self.path, self.options, self.count, count, self.mounted)
        self.count += count

    def upload(self):
        if not os.listdir(self.home / "flash"):
            return
        there = numbers(whole(self.path))
        cut = self.rng.choice([0, 1, 3, 1000, 1000]), self.rng.random() < 0.5
        self.boot()
        arguments = SOURCE, str(self.home), self.path, *cut, self.rng.random() < 0.5
        posts, finished = self.link.call("upload", *arguments)
        got = numbers(b"".join(posts))
        assert got == sorted(set(got))
        assert self.may_repeat or not self.received & set(got), "a record came twice"
        self.received.update(got)
        reached = max(self.count if finished else -1, *got, -1)
        assert not [n for n in there if n <= reached and n not in self.received], "one was missed"
        self.may_repeat = not finished and (self.may_repeat or cut[1])
        self.counts.update(records=len(got), cuts=not finished, rotated=bool(there and there[0]))

    def delete(self):
        """The cable may be pulled as the files are deleted."""
        self.boot()
        board = BoardFiles(self.link)
        for log in search(board, str(self.home / "flash"), pytest.fail):
            archive = Archive(str(self.home / "archive"), "backlog.salz")
            sync(board, log, archive, lambda count: None)
            self.may_repeat, before = True, self.may_repeat
            with failing(board, "remove", self.rng.choice([1, 2, 99, 99]), BoardError("cable")):
                remote_logs.delete(board, log)
                forget(archive)
                self.may_repeat = before
                self.counts.update(deleted=1)

    def run(self):
        for _ in range(14):
            self.rng.choice([self.log] * 5 + [self.upload] * 5 + [self.delete])()


def run(link, seeds):
    """Return how often each thing happened."""
    counts = collections.Counter()
    for seed in seeds:
        with tempfile.TemporaryDirectory() as folder:
            history = History(link, folder, seed)
            try:
                history.run()
            except AssertionError as error:
                raise AssertionError(f"seed {seed}: {error}") from error
            counts += history.counts
    return counts


if __name__ == "__main__":
    count, first = int(sys.argv[1]), int([*sys.argv, 0][2])
    with UnixLink() as unix:
        print(f"{count} histories missed no record: {dict(run(unix, range(first, first + count)))}")
