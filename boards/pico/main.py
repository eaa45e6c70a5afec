"""Logs the Raspberry Pi Pico's own temperature. `salz deploy --example` installs it."""

import temperature

temperature.run(max_bytes=1_000_000)
