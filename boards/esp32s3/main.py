"""Logs the ESP32-S3's own temperature. `salz deploy --example` installs it."""

import temperature

temperature.run(window=6144)
