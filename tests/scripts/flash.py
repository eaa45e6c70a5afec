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


def mount(kind, flash, blank=False, **geometry):
    try:
        vfs.umount("/ram")
    except OSError:
        pass
    maker = vfs.VfsFat if kind == "fat" else vfs.VfsLfs2
    if blank:
        maker.mkfs(flash, **geometry)
    vfs.mount(maker(flash, **geometry), "/ram")
    return flash


def read(path):
    with open(path, "rb") as file:
        return file.read()


def stored():
    return {name: read("/ram/" + name) for name in os.listdir("/ram")}


def log_record(log, number):
    print(number, number * number * 7919 % 100003, "ok", sep=",", file=log)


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
    at_last = read(LOG)
    vfs.umount("/ram")  # a board needs its room for the answer
    return errors, flushed, while_full.hex(), number + 30, at_last.hex()


def allocated_by_logging():
    import gc

    lines = [b"%d,%d\n" % (n, n * n) for n in range(200)]
    with salz.open("allocation-test.salz", flush_ms=None) as log:
        log.write(lines[0])
        gc.collect()
        before = gc.mem_alloc()
        for line in lines:
            log.write(line)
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


def fill_and_stop(kind, options):
    """Log until the disk is full. Return how many records were flushed, and the files."""
    mount(kind, Flash(512, 60 if kind == "fat" else 14), blank=True)
    log = salz.open(LOG, **options)
    flushed = 0
    try:
        while True:
            for number in range(flushed, flushed + 70):
                log_record(log, number)
            log.flush()
            flushed += 70
    except OSError as error:
        return error.errno, flushed, stored()


def crowded(kind, boots, options):
    """Log at each boot, on a disk that another file takes more of each time.

    Returns the records and bytes logged, the least that was free after a boot, and the files.
    """
    mount(kind, Flash(512, 200), blank=True)
    number = size = 0
    least = 1 << 20
    for _ in range(boots):
        with open("/ram/other", "ab") as file:
            file.write(bytes(50_000 // boots))
        with salz.open(LOG, **options) as log:
            for _ in range(250):
                size += log.write(b"%d,%d,ok\n" % (number, number * number * 7919 % 100003))
                number += 1
        block, _, _, free = os.statvfs("/ram")[:4]
        least = min(least, block * free)
    return number, size, least, stored()


def squeezed(kind, options):
    """Fill the disk with a log. Then another file takes all the room, and one-line wakes follow.

    Returns the records logged, what was free after 256 bytes of such wakes, and the files.
    """
    mount(kind, Flash(512, 200), blank=True)
    with salz.open(LOG, **options) as log:
        for number in range(20_000):
            log_record(log, number)
    frees = []
    for turn in range(3):
        try:
            with open("/ram/other%d" % turn, "wb") as file:
                while file.write(bytes(512)) == 512:
                    file.flush()
        except OSError:
            pass
        for _ in range(14):
            number += 1
            with salz.open(LOG, **options) as log:
                log_record(log, number)
        frees.append(512 * os.statvfs("/ram")[3])
    return number + 1, frees, stored()
