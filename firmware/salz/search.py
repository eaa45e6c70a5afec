"""Text retrieval with the encoders' own suffix array. See docs/device.md."""

from .finders.lookup import bisect, common_prefixes
from .finders.suffixes import build
from .port import Any, as_bytes, byte_count, const, micropython, ptr8
from .settings import allocate

# Suffixes are sorted on this many bytes, which bounds the time to build on any text. The rest
# of a longer pattern is compared at each place where its first _DEPTH bytes occur.
_DEPTH = const(32)
_STACK = const(3 * (13 + 2 * _DEPTH))


@micropython.viper
def _common(text: ptr8, pattern: ptr8, same: int, start: int, end: int, size: int) -> int:
    """Return how many of the pattern's `size` bytes match at text[start:end], given `same` do."""
    if size > end - start:
        size = end - start
    while same < size and text[start + same] == pattern[same]:
        same += 1
    return same


class Index:
    """A suffix array of `text`, which is not copied and must not change. Offsets count bytes."""

    def __init__(self, text: Any, lcp: bool = False) -> None:
        self._text = text = as_bytes(text)
        self._size = size = byte_count(text)
        if size > 65535:
            raise ValueError("an Index takes at most 65535 bytes, not %d: split the text" % size)
        self.suffixes = allocate("H", size)
        build(0, 0, 0, text, self.suffixes, allocate("H", _STACK), size, size, _DEPTH)
        self.lcp = None
        if lcp:
            self.lcp = allocate("H", size)
            common_prefixes(text, 0, 0, self.suffixes, self.lcp, 0, size, size, _DEPTH)

    def find(self, pattern: Any) -> int:
        """Return the first offset of `pattern`, or -1."""
        return min(self._places(pattern), default=-1)

    def rfind(self, pattern: Any) -> int:
        """Return the last offset of `pattern`, or -1."""
        return max(self._places(pattern), default=-1)

    def count(self, pattern: Any) -> int:
        """Return how often `pattern` occurs. Unlike bytes.count, it counts overlaps."""
        places = self._places(pattern)
        return len(places) if isinstance(places, memoryview) else sum(1 for _ in places)

    def findall(self, pattern: Any) -> "list[int]":
        """Return every offset of `pattern`, overlapping ones too, in text order."""
        return sorted(self._places(pattern))

    def longest_match(self, pattern: Any) -> "tuple[int, int]":
        """Return (first offset, length) of the longest prefix that occurs, or (-1, 0)."""
        pattern = as_bytes(pattern)
        size = byte_count(pattern)
        # No suffix shares more of the key than one of the two beside the pattern's own place.
        rank = self._bisect(pattern, min(size, _DEPTH), 0)
        key = 0
        for start in memoryview(self.suffixes)[max(rank - 1, 0) : rank + 1]:
            key = max(key, _common(self._text, pattern, 0, start, self._size, min(size, _DEPTH)))
        first, longest = -1, 0
        for start in self._range(pattern, key) if key else ():
            length = _common(self._text, pattern, key, start, self._size, size)
            if length > longest or length == longest and start < first:
                first, longest = start, length
        return first, longest

    def _places(self, pattern: Any) -> Any:
        pattern = as_bytes(pattern)
        size = byte_count(pattern)
        if not size:
            return range(self._size + 1)
        places = self._range(pattern, min(size, _DEPTH))
        if size <= _DEPTH:
            return places
        return (
            start
            for start in places
            if _common(self._text, pattern, _DEPTH, start, self._size, size) == size
        )

    def _range(self, pattern: Any, size: int) -> Any:
        """Return the suffixes that begin with the pattern's first `size` bytes."""
        lo = self._bisect(pattern, size, 0)
        return memoryview(self.suffixes)[lo : self._bisect(pattern, size, 1)]

    def _bisect(self, pattern: Any, size: int, after: int) -> int:
        return bisect(self._text, self.suffixes, self._size, self._size, pattern, 0, size, after)
