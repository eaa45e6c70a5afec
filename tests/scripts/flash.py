"""Real littlefs and FAT, on a block device in RAM that records what is done to it."""

import os

import vfs

import salz

LOG = "/ram/log.salz"


class Flash:
    def __init__(self, block, blocks, image=None):
        self.block = block
        self.data = bytearray(image or block * blocks)
        self.watch = None  # is called with (offset, bytes) before each change
        self.erases = 0

    def readblocks(self, number, buffer, offset=0):
        start = number * self.block + offset
        buffer[:] = memoryview(self.data)[start : start + len(buffer)]

    def writeblocks(self, number, buffer, offset=0):
        start = number * self.block + offset
        if self.watch:
            self.watch(start, bytes(buffer))
        self.data[start : start + len(buffer)] = buffer

    def ioctl(self, request, number):
        if request == 6:
            self.erases += 1
            self.writeblocks(number, b"\xff" * self.block)
        return {4: len(self.data) // self.block, 5: self.block}.get(request, 0)


def mount(kind, flash, blank=False):
    try:
        vfs.umount("/ram")
    except OSError:
        pass
    maker = vfs.VfsFat if kind == "fat" else vfs.VfsLfs2
    if blank:
        maker.mkfs(flash)
    vfs.mount(maker(flash), "/ram")
    return flash


def read(path):
    with open(path, "rb") as file:
        return file.read()


def stored():
    return {name: read("/ram/" + name) for name in os.listdir("/ram")}


def log_record(log, number):
    print(number, number * number * 7919 % 100003, "ok", sep=",", file=log)


history = []


def record_run(kind, count, cap):
    """Log with flushes, noting each change and how many records were flushed and begun by then."""
    flash = mount(kind, Flash(512, 96), blank=True)
    history[:] = [bytearray(flash.data)]
    flushed = number = 0
    flash.watch = lambda start, data: history.append((start, data, flushed, number + 1))
    with salz.open(LOG, max_bytes=cap, flush_bytes=150) as log:
        for number in range(count):
            log_record(log, number)
            if number % 17 in (3, 5):
                log.flush()
                flushed = number + 1
    return len(history) - 1


def cut_next(kind, cap):
    """Cut the power before the next change, and half way through it. Then boot and log again."""
    image = history[0]
    start, data, flushed, begun = history.pop(1)
    outcomes = []
    for size in 0, len(data) // 2:
        image[start : start + size] = data[:size]
        try:
            mount(kind, Flash(512, 96, image))
            with salz.open(LOG, max_bytes=cap) as log:
                for number in range(9000, 9010):
                    log_record(log, number)
            outcomes.append(stored())
        except OSError:
            outcomes.append(None)
    image[start : start + len(data)] = data
    return flushed, begun, outcomes


def fill_up(kind, explicit):
    """Log until the disk is full, insist a while, make room, and go on."""
    mount(kind, Flash(512, 60 if kind == "fat" else 14), blank=True)
    with open("/ram/ballast", "wb") as file:
        for _ in range(os.statvfs("/ram")[3] - 7):
            file.write(bytes(500))
    log = salz.open(LOG, flush_bytes=600)
    number = flushed = 0
    errors = []
    while len(errors) < 4:
        try:
            log_record(log, number)
            number += 1
            if explicit and number % 20 == 0:
                log.flush()
                flushed = number
        except OSError as error:
            errors.append(error.errno)
    for action in log.flush, log.flush, log.close:
        try:
            action()
        except OSError as error:
            errors.append(error.errno)
    while_full = read(LOG)
    os.remove("/ram/ballast")
    for later in range(number, number + 30):
        log_record(log, later)
    log.close()
    return errors, flushed, while_full, number + 30, read(LOG)


def allocated_by_logging():
    import gc

    lines = [b"%d,%d\n" % (n, n * n) for n in range(300)]
    with salz.open("allocation-test.salz", flush_bytes=500) as log:
        gc.collect()
        before = gc.mem_alloc()
        for line in lines:
            log.write(line)
        log.flush()
        allocated = gc.mem_alloc() - before
    os.remove("allocation-test.salz")
    return allocated


def wear(text, flush_each_line, options):
    """Return the erases, on 4 KiB blocks, and the size that logging `text` comes to."""
    flash = mount("littlefs", Flash(4096, 128), blank=True)
    flash.erases = 0
    with salz.open(LOG, **options) as log:
        for line in text.split(b"\n"):
            log.write(line + b"\n")
            if flush_each_line:
                log.flush()
    return flash.erases, os.stat(LOG)[6]
