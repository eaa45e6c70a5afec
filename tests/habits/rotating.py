"""Uses micropython-lib's `logging`, and rotates its file by renaming."""

import logging
import os

DATA = "/habit"


class RotatingHandler(logging.FileHandler):
    def __init__(self, path, most):
        super().__init__(path)
        self.path, self.most = path, most

    def emit(self, record):
        super().emit(record)
        if record.levelno >= logging.WARNING:
            self.stream.flush()
            if os.stat(self.path)[6] > self.most:
                self.rotate()

    def rotate(self):
        self.stream.close()
        for old, new in (".1", ".2"), ("", ".1"):
            try:
                os.rename(self.path + old, self.path + new)
            except OSError as error:
                print("nothing to rename:", error.errno)
        self.stream = open(self.path, "a")


def main(count):
    handler = RotatingHandler(DATA + "/app.log", 80 * count)
    handler.setFormatter(logging.Formatter("%(levelname)s %(name)s: %(message)s"))
    log = logging.getLogger("pump")
    log.setLevel(logging.INFO)
    log.handlers = [handler]
    for number in range(8 * count):
        level = logging.INFO if number % 16 else logging.WARNING
        log.log(level, "pressure %d kPa after %d s", 200 + number % 13, number)
    handler.close()
    print(os.listdir(DATA))
