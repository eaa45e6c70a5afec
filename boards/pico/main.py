"""Logs the Raspberry Pi Pico's own temperature. `salz deploy --example` installs it."""

import temperature

temperature.run()
