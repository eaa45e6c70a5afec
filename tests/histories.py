"""Seeded histories of a board and its archive. `python tests/histories.py 1000` runs them all."""

import errno
import os
import random
import sys
import tempfile
from pathlib import Path
from unittest import mock

import pytest

import salz
import salz.log
import salz_host
from records import line, numbers, on_disk, whole
from salz.storage.parts import Parts
from salz_host import logs
from salz_host.archive import Archive, forget, sync
from salz_host.device import remote_logs
from salz_host.device.files import BoardFiles
from salz_host.device.link import BoardError
from salz_host.device.search import search
from salz_host.device.unix_link import UnixLink
from salz_host.events import Gap, Heading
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
        flash = BoardFiles(self.link)
        for log in search(flash, str(self.flash), pytest.fail):
            archive = Archive(str(self.home), "log.salz")
            before = set(self.records(self.home / "log.salz"))
            report = sync(flash, log, archive, lambda count: None)
            assert not report.gaps
            assert report.size == sum(len(line(number)) for number in set(there) - before)
            rotated = 0 not in log.sizes and max(log.sizes) > 0  # a new journal has no part at all
            if before and there and there[0] > max(before) + 1 and rotated:
                assert report.notes or self.was_cut
            self.sure.update(there)
            if delete:
                archive.check()
                remote_logs.delete(flash, log)
                forget(archive)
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


class Losses(History):
    """Parts in the middle go missing, empty or bad, and in the end they all come back."""

    def __init__(self, link, folder, seed):
        super().__init__(link, folder, seed)
        self.options["max_bytes"] = 100_000
        self.options["flush_bytes"] = self.rng.choice([100, 400])
        self.options["format"] = self.rng.choice(["dense", "lzss", "gzip", "zlib"])
        self.harmed = {}  # what those parts held

    def read(self, path):
        """Return the numbers of the records that can be read, and whether there is a gap."""
        events = [event for _, event in logs.read(str(path))] if logs.files_of(str(path)) else []
        data = b"".join(e for e in events if isinstance(e, bytes) and not isinstance(e, Heading))
        return numbers(data), any(isinstance(event, Gap) for event in events)

    def log_much(self):
        """In small parts, though the log stays far from its cap."""
        if self.count < 500:
            with mock.patch.object(Parts, "is_full", lambda part: part.size >= 400):
                self.log_on()

    def harm(self):
        paths = [Path(path) for n, path in logs.files_of(self.path).items() if n != logs.JOURNAL]
        kind = self.rng.choice(["missing", "empty", "zeros", "cut", "flipped"])
        # The first part is the only witness that this is the same log, and may only be emptied.
        paths = [path for path in paths[kind != "empty" : -1] if path not in self.harmed]
        if not paths:
            return
        path = self.rng.choice(paths[-4:])
        data = self.harmed[path] = path.read_bytes()
        at = self.rng.randrange(len(data))
        flipped = data[:at] + bytes([data[at] ^ 16]) + data[at + 1 :]
        left = {"zeros": bytes(len(data)), "cut": data[:at], "flipped": flipped}.get(kind, b"")
        path.write_bytes(left)
        if kind == "missing":
            path.unlink()
        elif left and not salz_host.recover(left).gaps:
            path.write_bytes(self.harmed.pop(path))  # no reader could tell

    def mend(self):
        if self.harmed:
            path = self.rng.choice(sorted(self.harmed))
            path.write_bytes(self.harmed.pop(path))

    def visit(self, delete=False):
        there, broken = self.read(self.path)
        before, _ = self.read(self.home / "log.salz")
        flash = BoardFiles(self.link)
        for log in search(flash, str(self.flash), pytest.fail):
            report = sync(flash, log, Archive(str(self.home), "log.salz"), lambda count: None)
            found, gap = self.read(self.home / "log.salz")
            assert bool(report.gaps) == broken, report
            assert not any("again" in note for note in report.notes)
            assert set(found) >= {*before, *there}
            assert report.size == sum(len(line(number)) for number in {*found} - {*before})
            assert gap or len(found) == self.count
            assert broken or not gap

    def run(self):
        steps = [self.log_much] * 5 + [self.harm] * 3 + [self.visit, self.cut_visit] * 2
        had = set()
        for step in [*self.rng.choices([*steps, self.mend], k=20), *[self.mend] * 20, self.visit]:
            step()
            found, _ = self.read(self.home / "log.salz")
            assert found == sorted(set(found)) and had <= set(found)
            had = set(found)
        after = on_disk(self.home)
        self.visit()
        assert on_disk(self.home) == after and len(had) == self.count


def run(link, seeds, kind=History):
    for seed in seeds:
        with tempfile.TemporaryDirectory() as folder:
            try:
                kind(link, folder, seed).run()
            except Exception as error:
                raise AssertionError(f"{kind.__name__} {seed}") from error
    return len(seeds)


if __name__ == "__main__":
    with UnixLink() as unix:
        count = int(sys.argv[1])
        print(run(unix, range(count)), "histories, no failure", flush=True)
        print(run(unix, range(count // 4), Losses), "more that lose parts, no failure")
