"""Bisection of a suffix array, and its LCP array. A3 and salz.search share them."""

from ...runtime.port import micropython, ptr8, ptr16


@micropython.viper
def bisect(
    text: ptr8, index: ptr16, hi: int, end: int, pattern: ptr8, start: int, size: int, after: int
) -> int:
    """Return where in index[:hi] the suffixes that begin with pattern[start:start + size] start.

    With `after` set to 1, return where they end. `size` is at most the array's key.
    Entries below lo share lo_same bytes with the pattern, and those from hi share hi_same.
    """
    lo = 0
    lo_same = 0
    hi_same = 0
    while lo < hi:
        at = (lo + hi) >> 1
        suffix = index[at]
        same = lo_same if lo_same < hi_same else hi_same
        order = 0
        while same < size:
            order = text[suffix + same] - pattern[start + same] if suffix + same < end else -1
            if order:
                break
            same += 1
        if order < after:
            lo = at + 1
            lo_same = same
        else:
            hi = at
            hi_same = same
    return lo


@micropython.viper
def common_prefixes(
    text: ptr8,
    suffix: int,
    other: int,
    index: ptr16,
    lcp: ptr16,
    offset: int,
    count: int,
    end: int,
    key: int,
) -> object:
    """Set lcp[offset + n] to the bytes, at most `key`, that entry n shares with entry n - 1."""
    if count:
        lcp[offset] = 0
    while count > 1:
        count -= 1
        suffix = index[count]
        other = index[count - 1]
        if suffix < other:  # only the later one can reach the end
            suffix = other
            other = index[count]
        start = suffix
        stop = key + suffix
        if stop > end:
            stop = end
        while stop > suffix and text[suffix] == text[other]:
            suffix += 1
            other += 1
        lcp[offset + count] = suffix - start
