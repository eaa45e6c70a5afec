"""The random program of programs.py, with the builtin `open` on a mount. It needs its names."""
# ruff: noqa: F821

import os

import salz


class MountedProgram(Program):
    PATHS = "/data/a", "/data/w.csv", "/data/sub/a"

    def __init__(self, seed):
        super().__init__(seed)
        self.mounting = {
            "format": pick(("fields", "fields", "dense", "gzip", "lz77")),
            "window": pick((128, 1024)),
            "journal": pick((256, 900, 5000, True)),
            "flush_bytes": pick((40, 300, 4096)),
            "flush_ms": pick((0, None, 60_000)),
            "max_bytes": self.cap and 4 * self.cap,
            "min_free": pick((None, None, 0, 8000, 40_000)),
        }
        self.trail.append(self.mounting)
        crowded = self.mounting["min_free"] is not None and not self.roomy
        for model in self.models:
            model.options = {}
            model.may_drop = crowded or bool(self.cap)
            model.caps.add(None)  # the cap is the whole mount's

    def start(self):
        salz.mount("/data", "/ram", **self.mounting)

    def stored(self, model):
        return model.path.replace("/data", "/ram") + ".salz"

    def open(self, model):
        wipes = chance(0.1)
        path = pick((model.path, model.path.replace("/data", "/data/sub/..")))
        if wipes:
            model.wipes += 1
            model.change(TAKEN, UNSURE)
            model.change(SAFE, UNSURE)
        end = len(model.states)
        opened = [None]

        def call():
            opened[0] = open(path, "w" if wipes else "a")
            opened[0].flush()

        self.logs.pop(model, None)  # and it is never closed
        if self.attempt(call) is None:
            model.change(UNSURE, REFUSED, end) if wipes else model.change(TAKEN, SAFE, end)
            self.logs[model] = opened[0]

    def close(self, model):
        super().close(model)
        self.logs.pop(model, None)  # as a plain file, it is closed even if that raised

    def read(self, model):
        """Some reading is with the builtin `open`, and some with salz's own calls."""
        states, lines, sizes = model.states[:], [], []

        def call():
            sizes.append(os.stat(model.path)[6])
            with open(model.path, "rb") as file:
                lines.extend(file)

        if model.may_drop:  # all of it, even by the flush that reading begins with
            return self.flush(model)
        if chance(0.5):
            super().read(model)
        elif SAFE in states and self.attempt(call, callbacks=False) is None:
            model.check(lines, states)
            demand(sizes[0] == sum(map(len, lines)), "its size is wrong", sizes)

    def check(self, model):
        super().check(model)
        if model.path.rpartition("/")[2] in os.listdir(model.path.rpartition("/")[0]):
            size = sum(map(len, self.lines(model)))
            demand(os.stat(model.path)[6] == size, "its size is wrong", size)
