"""Freezes salz into a MicroPython build for the ESP32-C3."""

include("$(PORT_DIR)/boards/manifest.py")
include("../freeze.py")
