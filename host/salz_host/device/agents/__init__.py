"""MicroPython code that the host sends over a Link. None of it is stored on the board."""
