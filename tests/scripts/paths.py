"""A log's path and memory, on real littlefs and FAT. It needs flash.py's names."""
# ruff: noqa: F821

import gc


def fresh(kind, blocks=200):
    mount(kind, Flash(512, blocks), blank=True)
    os.mkdir("/ram/b")
    os.chdir("/ram")


def files():
    return {name: read("/ram/" + name) for name in os.listdir("/ram") if name != "b"}


def opened_twice(kind, other, flush):
    """Return whether the first log was closed by the second, and the files."""
    fresh(kind)
    first = salz.open("a.salz")
    log_record(first, 0)
    if flush:
        first.flush()
    with salz.open(other) as second:
        log_record(second, 1)
        second.flush()
        try:
            log_record(first, 2)
        except ValueError:
            first.close()
            return True, files()
    first.close()
    return False, files()


def moved_away(kind, options):
    fresh(kind)
    with open("b/log.salz", "wb") as file:
        file.write(b"unrelated")
    with salz.open("log.salz", max_bytes=2000, **options) as log:
        os.chdir("b")
        for number in range(1500):
            log_record(log, number)
    return os.listdir(), read("log.salz"), files()


def respelt(kind, mode, options):
    fresh(kind)
    for path, first, mode_now in ("LOG.SALZ", 0, "a"), ("log.salz", 1000, mode):
        with salz.open(path, mode_now, max_bytes=2000, **options) as log:
            for number in range(first, first + 1000):
                log_record(log, number)
    return files()


def no_folder(kind, options):
    fresh(kind)
    try:
        salz.open("logs/a.salz", **options)
    except OSError as error:
        return error.errno, str(error)


def in_heap(free, work):
    gc.collect()
    ballast = bytearray(gc.mem_free() - free)
    try:
        return work()
    finally:
        del ballast


def day_after_day(folder, days, flush):
    def work():
        kept = salz.open(folder + "/kept")
        for day in range(days):
            log = salz.open("%s/day%d" % (folder, day))
            print(day, file=log)
            log_record(kept, day)
            if flush:
                log.flush()
                kept.flush()
        kept.close()

    in_heap(300_000, work)


def among_many(path):
    def work():
        with salz.open(path, max_bytes=1000) as log:
            for number in range(600):
                log_record(log, number)

    in_heap(180_000, work)


def short_of_heap(path, text, free, options):
    """Print a long line with `free` bytes of heap. Tell whether that raised."""
    raised = False
    with salz.open(path, "w", **options) as log:
        log_record(log, 0)
        gc.collect()
        ballast = [None] * 4000
        size = 1 << 23
        for at in range(4000):
            while size > 16 and not ballast[at]:
                try:
                    ballast[at] = bytearray(size if at else free)
                except MemoryError:
                    size //= 2
        ballast[0] = None
        try:
            print(1, text, 2, sep=",", file=log)
        except MemoryError:
            raised = True
        for at in range(4000):
            ballast[at] = None
        gc.collect()
        log_record(log, 3)
    return raised
