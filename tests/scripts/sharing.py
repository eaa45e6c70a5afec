"""One log, used from callbacks and threads at once."""

import io
import sys
import time

import micropython

import salz


def say(log, who, number):
    print(who, number, number * 7919 % 1009, sep=",", file=log)


def with_timer(path, action, period, count, options):
    """Log from the main program while a Timer calls in. Return how many lines the Timer wrote."""
    import machine

    ticks = [0]
    errors = []

    def tick(_):
        try:
            if action in ("write", "both"):
                say(log, "timer", ticks[0])
                ticks[0] += 1
            if action != "write":
                getattr(log, "poll" if action == "poll" else "flush")()
        except Exception as error:
            errors.append(repr(error))

    log = salz.open(path, "w", **options)
    timer = machine.Timer(0 if sys.platform == "esp32" else -1)
    timer.init(period=period, callback=tick)
    for number in range(count):
        say(log, "main", number)
    timer.deinit()
    time.sleep_ms(5)
    log.close()
    return ticks[0], errors


def with_schedule(path, count, options):
    """The same, with a callback that is due at every chance that it gets."""
    ticks = [0, 0]

    def tick(_):
        if ticks[1] >= 0:
            micropython.schedule(tick, None)
            ticks[1] += 1
            if ticks[1] % 23 == 0:
                say(log, "timer", ticks[0])
                ticks[0] += 1
            if ticks[1] % 997 == 0:
                log.flush()

    log = salz.open(path, "w", **options)
    micropython.schedule(tick, None)
    for number in range(count):
        say(log, "main", number)
        if number % 50 == 0:
            print("long", number, "x" * 700, sep=",", file=log)
    ticks[1] = -1
    log.close()
    return ticks[0]


def in_threads(target, names, count, work):
    import _thread

    results = []

    def run(name):
        try:
            results.append(work(target, name, count))
        except Exception as error:
            results.append(repr(error))

    for name in names[1:]:
        _thread.start_new_thread(run, (name,))
    run(names[0])
    deadline = time.time() + 100
    while len(results) < len(names) and time.time() < deadline:
        time.sleep_ms(5)
    return results


def threads_on_a_log(path, names, count, options):
    def work(log, name, count):
        for number in range(count):
            if name == "b":
                log.write("%s,%d,%d\n" % (name, number, number * 7919 % 1009))
            else:
                say(log, name, number)
            if number % 500 == 0:
                log.flush()
        return count

    with salz.open(path, "w", **options) as log:
        return in_threads(log, names, count, work)


class Slow:
    """A number that `print` takes some time over, in the middle of its line."""

    def __init__(self, number):
        self.number = number

    def __str__(self):
        time.sleep_ms(3)
        return str(self.number)


def threads_beside_a_busy_one(path, names, count):
    """The first thread is almost always in the middle of a line, until the others have finished."""
    finished = []

    def work(log, name, count):
        number = 0
        while len(finished) < len(names) - 1 if name == names[0] else number < count:
            print(name, Slow(number), number * 7919 % 1009, sep=",", file=log)
            number += 1
        finished.append(name)
        return name, number

    with salz.open(path, "w") as log:
        return in_threads(log, names, count, work)


def threads_on_a_compressor(names, count):
    def work(compressor, name, count):
        number = 0
        while number < count:
            try:
                compressor.write(b"%s,%d,%d\n" % (name, number, number * 7919 % 1009))
                number += 1
            except ValueError:
                time.sleep_us(20)
        return count

    stream = io.BytesIO()
    with salz.Compressor(stream) as compressor:
        results = in_threads(compressor, names, count, work)
    return results, stream.getvalue()
