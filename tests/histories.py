"""Seeded histories of a board and its archive. `python tests/histories.py 1000` runs them all."""

import errno
import os
import random
import sys
import tempfile
from pathlib import Path

import salz
import salz.log
from records import line, numbers, on_disk, whole
from salz_host.device import sync
from salz_host.device.archive import Archive
from salz_host.device.link import BoardError
from salz_host.device.pull import Flash
from salz_host.device.unix_link import UnixLink
from support import failing

HEADER = b"number,square,state\n"


class Cut(BaseException):
    """The board's power goes."""


class History:
    def __init__(self, link, folder, seed):
        self.rng = rng = random.Random(seed)
        self.link = link
        self.flash, self.home = Path(folder, "flash"), Path(folder, "home")
        self.flash.mkdir(), self.home.mkdir()
        self.path = str(self.flash / "log.salz")
        self.header = rng.choice([b"", HEADER])
        self.options = {"header": self.header, "max_bytes": rng.choice([None, 1500, 4000])}
        self.options |= {"window": 64, "format": rng.choice(["dense", "lzss", "gzip"])}
        self.journals = rng.choice([[0], [300], [900], [0, 300, 300]])
        self.count = 0
        self.live = None  # a log that is still open
        self.sure = set()  # the records on the board at a visit that finished,
        self.seen = set()  # and at any visit

    def records(self, path):
        if not any(Path(path).parent.glob("log.salz*")):
            return []
        data = whole(path)
        assert data.startswith(self.header) or not data
        return numbers(data[len(self.header) :])

    def write(self, log):
        for _ in range(self.rng.choice([1, 3, 20, 90])):
            self.count += 1
            log.write(line(self.count))
            if self.rng.random() < 0.2:
                log.flush()
        log.flush()

    def log(self, mode="a"):
        journal = self.rng.choice(self.journals)
        self.live = salz.open(self.path, mode, journal=journal, **self.options)
        self.write(self.live)
        if self.rng.random() < 0.7:
            self.live = self.live.close()

    def log_on(self):
        self.write(self.live) if self.live else self.log()

    def begin_again(self):
        self.log("w")

    def power_cut(self):
        """Just before a journal or a dropped part would be deleted."""
        with failing(os, "remove", self.rng.randrange(2), Cut()):
            self.log()
        self.reboot()

    def reboot(self):
        salz.log.opened.clear()
        self.live = None

    def wipe(self):
        self.reboot()
        for path in self.flash.iterdir():
            path.unlink()

    def visit(self, delete=False):
        there = self.records(self.path)
        self.seen.update(there)
        if delete:
            self.reboot()
        flash = Flash(self.link)
        for log in flash.logs(str(self.flash)):
            archive = Archive(str(self.home), "log.salz")
            before = set(self.records(self.home / "log.salz"))
            report = sync.sync(flash, log, archive, lambda count: None)
            assert not report.gaps
            assert report.size == sum(len(line(number)) for number in set(there) - before)
            if before and there and there[0] > max(before) + 1 and 0 not in log.sizes:
                assert report.notes or self.was_cut
            self.sure.update(there)
            if delete:
                archive.check()
                flash.delete(log)
                sync.forget(archive)
        self.was_cut = False

    def visit_and_delete(self):
        self.visit(delete=True)

    def cut_visit(self):
        target, name, calls, error = self.rng.choice(
            [
                (self.link, "call", 30, BoardError("cable")),
                (self.link, "call", 30, KeyboardInterrupt()),
                (os, "replace", 5, KeyboardInterrupt()),
                (os, "fsync", 9, OSError(errno.ENOSPC, "full")),
            ]
        )
        with failing(target, name, self.rng.randrange(calls), error):
            self.visit(delete=self.rng.random() < 0.3)
        self.was_cut = True

    def run(self):
        self.was_cut = False
        steps = [self.log] * 5 + [self.log_on] * 2 + [self.visit] * 4 + [self.cut_visit] * 3
        steps += [self.begin_again, self.wipe, self.visit_and_delete, self.power_cut]
        for step in [*self.rng.choices(steps, k=16), self.visit]:
            before = on_disk(self.home)
            step()
            after = on_disk(self.home)
            assert all(after[name].startswith(before[name]) for name in before if name[0] != ".")
            found = self.records(self.home / "log.salz")
            assert found == sorted(set(found)) and self.sure <= set(found) <= self.seen
        self.visit()
        assert on_disk(self.home) == after


def run(link, seeds):
    for seed in seeds:
        with tempfile.TemporaryDirectory() as folder:
            try:
                History(link, folder, seed).run()
            except Exception as error:
                raise AssertionError(f"history {seed}") from error
    return len(seeds)


if __name__ == "__main__":
    with UnixLink() as unix:
        print(run(unix, range(int(sys.argv[1]))), "histories, no failure")
