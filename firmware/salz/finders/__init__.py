"""Finders turn the window's bytes into tokens. They know no format.

    update(window, index, state, stack)           once a round, before any find
    find(window, pos, 0, index, state, tokens)    parses until _STOP, or until tokens is full

A token is three entries: a count of literals, then a match's length and distance. A length
of 0 means no match, and with a distance of _FLUSH, _SEGMENT or _CLOSE it ends a block.
"""
