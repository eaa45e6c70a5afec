"""Logs the ESP32's own temperature. `salz deploy --example` installs it."""

import temperature

temperature.run()
