"""Freezes salz into a MicroPython build for the Raspberry Pi Pico."""

include("$(PORT_DIR)/boards/manifest.py")
include("../freeze.py")
