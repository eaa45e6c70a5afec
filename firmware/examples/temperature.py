"""Logs the chip's own temperature as CSV. It needs no wiring.

mpremote run temperature.py
salz sync -o archive
"""

import sys
import time

import machine

import salz


def celsius() -> float:
    if sys.platform == "rp2":
        volts = machine.ADC(machine.ADC.CORE_TEMP).read_u16() * 3.3 / 65535
        return 27 - (volts - 0.706) / 0.001721
    import esp32

    if hasattr(esp32, "mcu_temperature"):
        return esp32.mcu_temperature()
    return (esp32.raw_temperature() - 32) / 1.8  # the first ESP32 answers in Fahrenheit


def run(seconds: float = 1, **options: object) -> None:
    """Log for ever: the oldest readings make way when the flash runs short."""
    with salz.open("temperature.salz", "a", min_free=65536, **options) as log:
        while True:
            print("%d,%.1f" % (time.time(), celsius()), file=log)
            time.sleep(seconds)


if __name__ == "__main__":
    run()
