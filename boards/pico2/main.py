"""Logs the Raspberry Pi Pico 2's own temperature. `salz deploy --example` installs it."""

import temperature

temperature.run(window=6144)
