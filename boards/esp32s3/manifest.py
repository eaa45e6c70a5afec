"""Freezes salz into a MicroPython build for the ESP32-S3."""

include("$(PORT_DIR)/boards/manifest.py")
include("../freeze.py")
