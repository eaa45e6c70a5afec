"""Prints at each depth near the end of the stack, as a callback may have to."""

import gc
import os

import salz

try:
    from salz.storage.turn import turn
except ImportError:
    from salz.disk import turn  # its bundle

LINES_A_SERIES = 6
MOST_RISE = 100


class Diver:
    def __init__(self, file, record=None):
        """With a `record`, it writes that in place of printing."""
        self.file = file
        self.record = record
        self.printed = self.refused = 0

    def dive(self, rise):
        """Print `rise` calls above the stack's end. Return how far above it this call is."""
        try:
            height = self.dive(rise) + 1
        except RuntimeError:
            height = 0
        if height == rise:
            try:
                if self.record:
                    self.file.write(self.record)
                else:
                    print("a", 1, 2.5, 1 << 70, sep=",", file=self.file)
                self.printed += 1
            except RuntimeError:
                self.refused += 1
        return height

    def dive_below(self, hops, rise):
        """Each hop takes a little more stack than a call, and so shifts all the depths."""
        if hops:
            next(map(self.dive_below, [hops - 1], [rise]))
        else:
            self.dive(rise)

    def dive_ever_less(self, hops):
        enough = self.printed + LINES_A_SERIES
        for rise in range(MOST_RISE):
            # A collection at the stack's end crashes MicroPython 1.28 on an S3, even without salz.
            gc.collect()
            self.dive_below(hops, rise)
            if self.printed == enough:
                break

    def dive_often(self, in_turn):
        for hops in range(8):
            if in_turn:
                turn.run(self.dive_ever_less, hops)
            else:
                self.dive_ever_less(hops)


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
