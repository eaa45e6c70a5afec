"""Frames put a header and a checksum around the payload.

header(settings)                              returns the header
start(window, out, state)                     begins the checksum, and sets _UNSENT
take(0, start, window, data, state, count)    copies input in, and checksums it
seal(out, state, kind)                        frames `out`; returns where to send from
"""
