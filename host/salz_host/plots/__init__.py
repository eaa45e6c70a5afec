"""Draws a table. Its modules need the extra `tables`.

`clock` finds the time, `timeline` the events along it, and `panels` the series. `thinning` cuts
each down to what a screen can show. Only `drawing` and `ticks` know matplotlib.
"""
