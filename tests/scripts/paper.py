from array import array

from salz.encoding.finders import lookup, suffixes


def mississippi():
    index, lcp = array("H", range(11)), array("H", range(11))
    suffixes.build(0, 0, 0, b"mississippi", index, array("H", range(126)), 11, 11, 15)
    lookup.common_prefixes(b"mississippi", 0, 0, index, lcp, 0, 11, 11, 15)
    return [entry + 1 for entry in index], list(lcp)
