"""Prints at each depth near the end of the stack, as a callback may have to."""

import os

import salz

try:
    from salz.storage.turn import turn
except ImportError:
    from salz.disk import turn  # its bundle

LINES_A_DIVE = 6


class Diver:
    def __init__(self, file, record=None):
        """With a `record`, it writes that in place of printing."""
        self.file = file
        self.record = record
        self.printed = self.refused = 0

    def dive(self, enough):
        try:
            self.dive(enough)
        except RuntimeError:
            pass
        if self.printed < enough:
            try:
                if self.record:
                    self.file.write(self.record)
                else:
                    print("a", 1, 2.5, 1 << 70, sep=",", file=self.file)
                self.printed += 1
            except RuntimeError:
                self.refused += 1

    def dive_below(self, hops):
        """Each hop takes a little more stack than a call, and so shifts all the depths."""
        if hops:
            next(map(self.dive_below, [hops - 1]))
        else:
            self.dive(self.printed + LINES_A_DIVE)

    def dive_often(self, in_turn):
        for hops in range(8):
            if in_turn:
                turn.run(self.dive_below, hops)
            else:
                self.dive_below(hops)


def through_a_log(folder, in_turn, options, record=None):
    """Return how many prints returned and how many raised, and the log's files."""
    os.mkdir(folder)
    with salz.open(folder + "/log.salz", **options) as log:
        diver = Diver(log, record)
        diver.dive_often(in_turn)
    return diver.printed, diver.refused, taken_from(folder)


def through_a_mount(folder, in_turn, options):
    salz.mount("/data", folder, **options)
    with open("/data/log", "w") as file:
        diver = Diver(file)
        diver.dive_often(in_turn)
    os.umount("/data")
    return diver.printed, diver.refused, taken_from(folder)


def taken_from(folder):
    files = {}
    for name in os.listdir(folder):
        with open(folder + "/" + name, "rb") as file:
            files[name] = file.read()
        os.remove(folder + "/" + name)
    os.rmdir(folder)
    return files
