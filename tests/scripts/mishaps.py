"""What befalls ordinary programs, on real littlefs and FAT. It needs faulty.py's names."""
# ruff: noqa: F821

import gc
import os

import salz

LOG = "/ram/log.salz"


def fresh(kind, blocks=400):
    forget_logs()
    gc.collect()
    return insert(kind, Device(blocks), blank=True)


def say(log, number):
    print(number, number * number * 7919 % 100003, "ok", sep=",", file=log)


def files():
    """Return the logs' files, once every finaliser has run."""
    gc.collect()
    found = {}
    for name in os.listdir(b"/ram"):
        if name.startswith(b"log."):
            with open(b"/ram/" + name, "rb") as file:
                found[name.decode()] = file.read()
    return found


def opened_twice(kind, options):
    fresh(kind)
    log = salz.open(LOG, **options)
    log = salz.open(LOG, **options)
    for number in range(100):
        say(log, number)
    log.close()
    return files()


def idle_among_many(kind, options):
    fresh(kind, 800)
    log = salz.open(LOG, **options)
    say(log, 0)
    log.flush()
    for other in range(70):
        with salz.open("/ram/other%d" % other) as brief:
            say(brief, other)
    say(log, 1)
    log.flush()
    return files()


def struck(kind, options, fault, wait, burst):
    """Flush each line, until a fault has come. Then close as a `with` would, and reset.

    Returns the lines flushed, the lines begun and the files; or None if the fault never came.
    """
    device = fresh(kind, 200)
    log = salz.open(LOG, **options)
    flushed = begun = 0
    try:
        while begun < 64:
            if begun == 20:
                device.arm(globals()[fault], wait, burst)
            begun += 1
            say(log, begun - 1)
            log.flush()
            flushed = begun
    except (OSError, KeyboardInterrupt):
        pass
    if device.burst == burst:
        return None
    device.burst = 0
    log.close()
    forget_logs()
    return flushed, begun, files()


def struck_while_opening(fault, wait):
    """Then the program writes a file of its own. Return what that holds, if the fault came."""
    device = fresh("littlefs", 100)
    os.mkdir("/ram/sub")
    with open("/ram/log.txt", "wb") as file:
        file.write(b"before,")
    device.arm(globals()[fault], wait)
    try:
        salz.open(LOG, min_free=0).close()
    except (OSError, KeyboardInterrupt):
        pass
    if device.burst:
        return None
    with open("/ram/log.txt", "ab") as file:
        file.write(b"after")
    return os.listdir("/ram/sub"), files()["log.txt"]


def outlasted(fault, wait, stored, sequel):
    """The errors that a flush meets go on until it has raised. Then comes a reset, or a large file.

    Returns the files and whether the large one is sound; or None if the fault never came.
    """
    device = fresh("littlefs", 40)
    log = salz.open(LOG, format="lzss", flush_ms=None)
    for number in range(stored + 30):
        if number == stored:
            log.flush()
        say(log, number)
    device.arm(globals()[fault], wait, 1 << 20)
    try:
        log.flush()
        return None
    except OSError:
        device.burst = 0
    is_sound = True
    if sequel == "large file":
        salz.open("/ram/other").close()  # which clears what the errors left in littlefs's cache
        large = bytes(range(250)) * 2 * (os.statvfs("/ram")[3] - 6)
        for _ in range(2):  # so that it takes the blocks that were last given out
            open("/ram/large", "wb").close()
            with open("/ram/large", "wb") as file:
                file.write(large)
        log.close()
        with open("/ram/large", "rb") as file:
            is_sound = file.read() == large
    forget_logs()
    del log
    gc.collect()
    insert("littlefs", Device(0, device.data))
    return files(), is_sound


def card_swapped(kind, options, count):
    """Pull the card while `count` lines wait, and mount an empty one. Tell whether flush raised."""
    device = fresh(kind)
    log = salz.open(LOG, flush_ms=None, flush_bytes=None, **options)
    say(log, 0)
    log.flush()
    for number in range(1, 1 + count):
        say(log, number)
    device.arm(returned_error, 0, 1 << 20)
    raised = []
    for _ in range(2):
        try:
            log.flush()
            raised.append(False)
        except OSError:
            raised.append(True)
        if len(raised) == 1:
            insert(kind, Device(400), blank=True)
    say(log, 9999)
    log.close()
    return raised, files()


def beside_an_open_file(options):
    """Return the log's files before and after it is used, while a large file is open to append."""
    fresh("littlefs", 2400)
    with open("/ram/large", "wb") as file:
        for _ in range(1200):
            file.write(bytes(512))
    with salz.open(LOG, **options) as log:
        for number in range(30_000):
            say(log, number)
    before = files()
    free = os.statvfs("/ram")[3] * 512
    with open("/ram/large", "ab"), salz.open(LOG, **options) as log:
        say(log, 30_000)
    return free, before, files()


def reads_of_flushes(stored, options):
    """Return the reads of each of many flushes, with so many bytes in another file."""
    device = fresh("littlefs", 2400)
    with open("/ram/large", "wb") as file:
        for _ in range(stored // 512):
            file.write(bytes(512))
    reads = []
    with salz.open(LOG, **options) as log:
        for number in range(200):
            say(log, number)
            device.reads = 0
            log.flush()
            reads.append(device.reads)
    return reads


def over_another_file(kind, contents, options):
    """Log under the name of a file that fills most of the disk. Return the board's reading."""
    fresh(kind, 200 if kind == "fat" else 160)
    with open(LOG, "wb") as file:
        file.write(contents)
    for first in range(0, 12_000, 1000):
        with salz.open(LOG, **options) as log:
            for number in range(first, first + 1000):
                say(log, number)
    reader = salz.open(LOG, "rb", gaps="skip")
    return reader.read(), reader.gaps, files()


def beside_a_name_from_a_pc():
    fresh("fat")
    with open(b"/ram/Relev\x82.txt", "wb") as file:
        file.write(b"notes")
    with salz.open(LOG, min_free=1000) as log:
        say(log, 0)
    return salz.tail(LOG), salz.open(LOG, "rb").read()


def boots_that_look_for_the_log(kind, options):
    """Return how many boots began the log anew, and its files."""
    fresh(kind)
    begun = 0
    for boot in range(40):
        forget_logs()
        if "log.salz" not in os.listdir("/ram"):
            salz.open(LOG, "w", **options).close()
            begun += 1
        with salz.open(LOG, **options) as log:
            for number in range(50 * boot, 50 * boot + 50):
                say(log, number)
    return begun, files()


def wakes_in_a_short_heap(free, wakes):
    """Return the journal's size after so many wakes, and the files after one that has room."""
    fresh("littlefs")
    salz.open(LOG, journal=1000).close()
    hog = Hog()
    hog.take(free, free)
    try:
        for number in range(wakes):
            with salz.open(LOG, journal=1000) as log:
                say(log, number)
    finally:
        hog.release()
    size = os.stat(LOG + ".journal")[6]
    with salz.open(LOG, journal=1000) as log:
        say(log, wakes)
    return size, files()


def read_in_a_heap_of_pieces(options, gaps):
    """Return what each way of reading a sound log gives, or the name of what it raises."""
    fresh("littlefs")
    with salz.open(LOG, **options) as log:
        for number in range(400):
            say(log, number)
    readers = (
        lambda: sum(1 for _ in salz.open(LOG, "rb", gaps=gaps)),
        lambda: len(salz.tail(LOG, 1, gaps=gaps)),
    )
    outcomes = [reader() for reader in readers]
    hog = Hog()
    for at, reader in enumerate(readers):
        hog.take(100_000, 900)
        try:
            outcome = reader()
        except MemoryError:
            outcome = "MemoryError"
        finally:
            hog.release()
        outcomes[at] = outcomes[at], outcome
    return outcomes
