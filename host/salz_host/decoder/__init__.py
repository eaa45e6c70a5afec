"""Turns compressed bytes into verified data: scan, then blocks or members, then tokens.

It uses only the standard library, and shares no code with the firmware, so each checks the other.
"""
