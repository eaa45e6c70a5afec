"""Draws a table. Its modules need the extra `tables`.

`timeline` makes the x axis, `panels` chooses the series, `thinning` cuts each down to what a
screen can show, and `drawing` alone knows matplotlib.
"""
