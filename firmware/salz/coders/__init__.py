"""Coders turn tokens into payload bytes, one module for each format. They know no index.

encode(0, 0, 0, window, tokens, model, state, out)    codes until _FILL passes _FULL
"""
