"""Logs the ESP32-C3's own temperature. `salz deploy --example` installs it."""

import temperature

temperature.run()
