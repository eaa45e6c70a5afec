from array import array

try:
    from salz.encoding.finders.lookup import common_prefixes
    from salz.encoding.finders.suffixes import build
except ImportError:
    from salz.suffixes import build, common_prefixes  # their bundle


def mississippi():
    index, lcp = array("H", range(11)), array("H", range(11))
    build(0, 0, 0, b"mississippi", index, array("H", range(126)), 11, 11, 15)
    common_prefixes(b"mississippi", 0, 0, index, lcp, 0, 11, 11, 15)
    return [entry + 1 for entry in index], list(lcp)
