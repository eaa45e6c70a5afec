"""Logs the Raspberry Pi Pico 2's own temperature. `salz deploy --example` installs it."""

import temperature

temperature.run(max_bytes=2_000_000, window=6144)
