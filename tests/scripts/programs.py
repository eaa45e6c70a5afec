"""A random program that uses logs on a faulty disk. It needs faulty.py's and model.py's names."""
# ruff: noqa: F821

import gc
import io
import os
import random
import sys

import salz

FORMATS = "dense", "fields", "lzss", "lz77", "gzip", "zlib"
HEADERS = None, None, "#number,value\n", b"#another header\n"
FILLER = bytes(range(32, 96)) * 8
EXPECTED = OSError, KeyboardInterrupt, MemoryError  # made here, as a full heap has no room for it
hog = Hog()
pick = random.choice


def chance(share):
    return random.random() < share


class PowerCut(Exception):
    pass


class Plain:
    """A file that is not salz's, which may be open and may grow."""

    def __init__(self, path, data):
        self.path = path.encode() if type(path) is str else path
        self.data = data
        self.file = None
        with open(path, "wb") as file:
            file.write(data)

    def grow(self, data):
        self.file = self.file or open(self.path, "ab")
        try:
            self.file.write(data)
            self.file.flush()
            self.data += data
        except OSError:  # the disk is full, and the filesystem keeps what it likes
            self.close()
            kept = self.read()
            demand(kept.startswith(self.data), self.path, "changed")
            self.data = kept

    def close(self):
        try:
            self.file = self.file and self.file.close()
        except OSError:
            self.file = None

    def read(self):
        with open(self.path, "rb") as file:
            return file.read()


class Program:
    PATHS = "/ram/a.salz", "/ram/weather.csv", "/ram/sub/a.salz"

    def __init__(self, seed):
        random.seed(seed)
        self.kind = "fat" if seed % 2 else "littlefs"
        self.roomy = chance(0.5)  # then min_free has no cause to drop anything
        self.cap = pick((None, None, 1000, 1500))  # that most of its logs have
        self.short_of_heap = chance(0.1)
        self.trail = [self.kind]
        self.counts = {}
        self.outlasted = False  # by a burst of errors
        self.image = None  # of the disk as the power went
        forget_logs()
        self.device = insert(self.kind, Device(800 if self.roomy else 160), blank=True)
        self.device.paused = True
        self.logs = {}  # by model, those that are open
        self.readers = []
        self.parked = []
        self.stale = []  # logs that were closed, or opened again
        os.mkdir("/ram/sub")
        self.models = [Model(path, chance(0.15)) for path in self.PATHS[: pick((1, 2, 3))]]
        self.plains = [Plain("/ram/notes.txt", b"notes\n")]
        if chance(0.2):
            self.plains.append(Plain(b"/ram/Relev\x82.txt", b"a PC wrote this"))
        if chance(0.3):
            self.plains.append(Plain("/ram/weather.csv", b"time,celsius\n" * pick((1, 300))))
        if chance(0.3):
            self.plains.append(Plain("/ram/a.salz.20261221", salz.compress(b"a backup\n")))
        if self.roomy and chance(0.2):
            self.plains.append(Plain("/ram/large", FILLER * 400))
            self.plains[-1].file = open("/ram/large", "ab")  # which littlefs then counts twice

    def start(self):
        """Do what boot.py would."""

    def stored(self, model):
        return model.path

    def run(self):
        self.start()
        steps = [self.write] * 12 + [self.flush] * 6 + [self.open] * 3 + [self.close] * 2
        steps += [self.read, self.read, self.drop, self.grow, self.misuse, self.tidy]
        steps += [self.reset] * chance(0.5) + [self.fill] * (not self.roomy and chance(0.6))
        for _ in range(40):
            step, model = pick(steps), pick(self.models)
            self.trail.append((step.__name__, model.path))
            try:
                step(model)
            except PowerCut:
                self.boot(Device(0, self.image))
        self.device.burst = 0
        self.make_room()
        for model in list(self.logs):
            self.logs.pop(model).close()
            model.change(TAKEN, SAFE)
        self.reset(None)

    def count(self, what):
        self.counts[what] = self.counts.get(what, 0) + 1
        self.trail.append(what)

    # Faults

    def arm(self, callbacks):
        wait = random.randrange(pick((4, 12, 40) if self.kind == "fat" else (30, 100, 400)))
        fault = pick((ctrl_c, raised_error, returned_error, collection, self.cut, self.callback))
        burst = pick((1, 1, 3, 12)) if fault in (raised_error, returned_error) else 1
        if callbacks or fault != self.callback:
            self.device.arm(fault, wait, burst)

    def cut(self):
        self.image = bytes(self.device.data)

    def callback(self):
        for model, log in self.logs.items():
            number = model.new("t", 0)
            try:
                log.write(model.texts[number])
                model.mark([number], TAKEN)
                log.flush()
            except ValueError:  # the call that it interrupted is closing that log
                pass

    def attempt(self, call, callbacks=True):
        """Make a call, perhaps with a fault. Return what it raised, or None."""
        device = self.device
        self.image = None
        short = self.short_of_heap and not device.burst and chance(0.1)
        if not short and not device.burst and chance(0.35):
            self.arm(callbacks)
        burst = device.burst
        raised = None
        if short:
            free = pick((300, 1500, 4000, 12_000, 30_000))
            hog.take(free, pick((free, 256)))
        try:
            device.paused = False
            call()
        except EXPECTED as error:
            raised = error
        finally:
            device.paused = True
            if short:
                hog.release()
        struck = device.burst < burst
        if struck and device.fault in RAISING and self.kind == "littlefs":
            self.park_plain_files()
        self.outlasted |= struck and burst > 1
        if struck or short:
            self.count(device.fault.__name__ if struck else "short heap")
        if not struck:
            device.burst = 0
        if self.image:
            raise PowerCut
        if raised:
            self.trail.append(repr(raised))
            full = isinstance(raised, OSError) and raised.errno in (28, 36) and not self.roomy
            demand(struck or short or full, "raised with no cause", raised)
            self.counts["full disk"] = self.counts.get("full disk", 0) + full
        else:
            demand(not struck or device.fault is not ctrl_c, "Ctrl-C was swallowed")
        return raised

    def park_plain_files(self):
        """If an exception ends the making or deleting of a file, littlefs muddles the open ones.

        No program can mend that. On an RP2, runtime/shield.py keeps Ctrl-C from landing there.
        """
        for plain in self.plains:
            self.parked.append(plain.file)
            plain.file = None

    # Steps

    def options(self, model):
        options = {"header": pick(HEADERS), "flush_bytes": pick((40, 300, 4096, None))}
        if model.sized:
            options.update(format="samples", record="<%ds" % WIDTH)
        else:
            options.update(format=pick(FORMATS), window=pick((128, 1024)), lines=chance(0.9))
        options["restart"] = pick((500, 65536))
        options["flush_ms"] = pick((0, None, None, 60_000))
        options["journal"] = pick((False, False, 150, 900, 5000, True))
        if chance(0.9 if self.cap else 0.1):
            options["max_bytes"] = max(self.cap or 9000, 4000 * (options["format"] == "lz77"))
        if chance(0.3):
            options["min_free"] = pick((0, 8000, 40_000))
        return options

    def open(self, model):
        if not hasattr(model, "options") or chance(0.4):
            model.options = self.options(model)
        options = model.options
        wipes = chance(0.08) and not any(plain.path == model.path.encode() for plain in self.plains)
        path = pick((model.path, model.path.replace("/ram", "/ram/sub/..")))
        self.trail.append((wipes, options))
        crowded = "min_free" in options and not self.roomy
        model.may_drop |= crowded or "max_bytes" in options
        model.caps.add(None if crowded else options.get("max_bytes"))
        if wipes:
            model.wipes += 1
            model.change(TAKEN, UNSURE)
            model.change(SAFE, UNSURE)
        opened = [None]

        def call():
            opened[0] = salz.open(path, "w" if wipes else "a", **options)

        earlier = self.logs.pop(model, None)
        if self.attempt(call) is None:
            model.change(UNSURE, REFUSED) if wipes else model.change(TAKEN, SAFE)
            self.logs[model] = opened[0]
            self.stale = [earlier] if earlier else self.stale

    def write(self, model):
        if model not in self.logs:
            return self.open(model)
        log = self.logs[model]
        way = pick(("print", "print", "bytes", "str", "many"))
        count = pick((3, 25, 80)) if way == "many" else 1
        longest = 30 if "max_bytes" in model.options else 200  # a cap cuts long records
        padding = pick((0, 0, 30, longest)) if count < 80 else 0
        numbers = [model.new("m", padding) for _ in range(count)]
        data = b"".join(model.texts[number] for number in numbers)
        fields = data[:-1].decode().split(",")
        if way == "print" and model.options.get("lines", True):
            raised = self.attempt(lambda: print(fields[0], *fields[1:], sep=",", file=log))
        elif len(data) > 60 and not model.options.get("lines", True):
            return model.mark(numbers, REFUSED)  # a cap may cut a record that is so long
        else:
            data = data.decode() if way == "str" else data
            raised = self.attempt(lambda: log.write(data))
        if raised is None:
            model.mark(numbers, TAKEN)
        elif isinstance(raised, OSError) and len(data) < 32:
            model.mark(numbers, REFUSED)

    def flush(self, model):
        end = len(model.states)  # a callback's records may come after it
        if model in self.logs and self.attempt(self.logs[model].flush) is None:
            model.change(TAKEN, SAFE, end)

    def close(self, model):
        end = len(model.states)
        if model in self.logs and self.attempt(self.logs[model].close) is None:
            model.change(TAKEN, SAFE, end)
            self.stale = [self.logs.pop(model)]
        elif model in self.logs and chance(0.5):
            self.drop(model)

    def drop(self, model):
        self.logs.pop(model, None)
        gc.collect()

    def misuse(self, model):
        for log in self.stale:
            try:
                log.write(b"too late\n")
            except ValueError:
                log.close()
            else:
                raise Wrong("a closed log took a write")

    def read(self, model):
        """Read the log's end, or begin to read it all, and go on with that later."""
        states, lines = model.states[:], []
        if SAFE not in states:
            return
        if chance(0.3):
            if self.attempt(lambda: lines.extend(salz.tail(model.path, 3))) is None:
                found = model.numbers_in(lines)
                newest = max(at for at, state in enumerate(states) if state == SAFE)
                ended = any(at >= newest or model.texts[at][0] != 109 for at in found)
                demand(ended or not found or model.texts[newest][0] != 109, "tail is behind")
            return

        def call():
            file = salz.open(model.path, "rb")
            lines.append(file.readline())
            self.readers.append((model, model.wipes, states, file, lines))

        self.attempt(call)
        if model.may_drop or chance(0.6):
            self.finish_reading()

    def finish_reading(self):
        while self.readers:
            model, wipes, states, file, lines = self.readers.pop()
            if wipes != model.wipes:
                continue
            try:
                if self.attempt(lambda: lines.extend(file)) is None:  # noqa: B023
                    model.check(filter(None, lines), states)
            except ValueError as error:
                demand(model.may_drop and "rotation" in str(error), "false gap", error)

    def settle(self):
        """After a failed read, littlefs's cache misleads any caller, once.

        salz sees to that for the program too, but cannot while the errors go on.
        """
        try:
            if self.outlasted:
                self.outlasted = False
                os.stat("/ram/sub/none")
        except OSError:
            pass

    def grow(self, model):
        self.settle()
        plain = pick([plain for plain in self.plains if not plain.path.endswith(b"20261221")])
        plain.grow(FILLER[: pick((10, 500))]) if chance(0.8) else plain.close()

    def fill(self, model):
        self.settle()
        try:
            with open("/ram/sub/ballast", "ab") as file:
                for _ in range(os.statvfs("/ram")[3] - pick((0, 2, 4, 8))):
                    file.write(FILLER[:500])
                    file.flush()
        except OSError:
            pass

    def make_room(self):
        self.settle()
        if "ballast" in os.listdir("/ram/sub"):
            os.remove("/ram/sub/ballast")

    def tidy(self, model):
        self.make_room()
        gc.collect()

    def reset(self, model):
        """A soft reset, which runs every finaliser, with no host to close the logs."""
        self.device.burst = 0
        self.settle()
        for plain in self.plains:
            plain.close()
        self.forget()
        gc.collect()
        self.boot(Device(0, self.device.data))

    # Checks

    def forget(self):
        forget_logs()
        self.logs, self.readers, self.stale = {}, [], []
        for model in self.models:
            model.change(TAKEN, UNSURE)

    def boot(self, device):
        self.forget()
        self.device = insert(self.kind, device)
        device.paused = True
        self.start()
        for plain in self.plains:
            plain.file = None
            demand(plain.read() == plain.data, plain.path, "changed")
        for model in self.models:
            self.check(model)

    def files(self, model):
        folder, _, name = self.stored(model).encode().rpartition(b"/")
        return {
            found[0].decode(): found[3]
            for found in os.ilistdir(folder)
            if found[0].startswith(name) and not found[0].endswith(b"20261221")
        }

    def lines(self, model):
        try:
            return list(salz.open(model.path, "rb"))
        except OSError as error:
            demand(error.errno == 2, error)
        except ValueError as error:
            is_plain = any(plain.path == model.path.encode() for plain in self.plains)
            demand(is_plain and len(self.files(model)) == 1, "false gap", error)
        return []

    def check(self, model):
        files = self.files(model)
        demand(
            not files or self.stored(model).rpartition("/")[2] in files, "no file of its own name"
        )
        if model.check(self.lines(model), model.states):
            self.count("rotation")
            if len(model.caps) == 1 and None not in model.caps:
                least = min(model.caps) // 4
                demand(sum(files.values()) >= least, model.path, "dropped too much", files)

    def left(self, model):
        """Return the log's name, its files and what the board reads, for the host to compare."""
        folder, _, name = self.stored(model).rpartition("/")
        files = {}
        for other in self.files(model):
            with open(folder + "/" + other, "rb") as file:
                files[other] = file.read()
        return name, files, b"".join(self.lines(model))


def run_program(seed, compared, kind=Program):
    """Return what went wrong or None, how often each fault came, and perhaps the logs."""
    gc.collect()
    program = kind(seed)
    gc.threshold(20_000 if chance(0.05) else -1)
    try:
        program.run()
    except Exception as error:
        hog.release()
        report = io.StringIO()
        sys.print_exception(error, report)
        return "\n".join(map(str, program.trail + [report.getvalue()])), program.counts, []
    return None, program.counts, [program.left(model) for model in program.models if compared]
