"""Stands in for the hardware that the examples use, on the unix port."""

import asyncio
import sys
import time


class Module:
    def __init__(self, real=None, **names):
        self.real = real
        for name, value in names.items():
            setattr(self, name, value)

    def __getattr__(self, name):
        return getattr(self.real, name)


class ADC:
    CORE_TEMP = 4

    def __init__(self, channel):
        assert channel == 4

    def read_u16(self):
        return 14020  # 0.706 V, or 27 degrees


timers = []


class Timer:
    def __init__(self, number):
        pass

    def init(self, period, callback):
        timers.append(callback)
        asyncio.create_task(self.tick(callback))

    def deinit(self):
        pass

    async def tick(self, callback):
        for _ in range(60):
            for _ in range(5):
                callback(self)
            await asyncio.sleep_ms(2)
        await asyncio.sleep_ms(200)
        raise KeyboardInterrupt


def run_example(source, platform, folder, sleeps, card=None):
    """Run as the main program, with Ctrl-C after `sleeps` sleeps. `card` makes an SD card."""

    def sleep(seconds):
        nonlocal sleeps
        for callback in timers:
            callback(None)
        sleeps -= 1
        if not sleeps:
            raise KeyboardInterrupt

    import salz.log

    __import__("os").chdir(folder)
    sys.path.append(folder)
    sys.modules["machine"] = Module(
        ADC=ADC,
        SDCard=card,
        Timer=Timer,
        deepsleep=lambda ms: None,
        reset_cause=lambda: 3,
        WDT_RESET=3,
    )
    sys.modules["time"] = Module(time, sleep=sleep)
    sys.modules["sys"] = Module(sys, platform=platform)
    sys.modules["esp32"] = Module(raw_temperature=lambda: 80.6)
    try:
        exec(source, {"__name__": "__main__"})
    except KeyboardInterrupt:
        for log in list(salz.log.opened.values()):
            log.close()  # as the host does
