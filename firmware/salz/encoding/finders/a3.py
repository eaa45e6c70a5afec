"""Algorithm 3: takes matches from the suffix array and LCP of dictionary and look-ahead.

The index is P, the newest |dict| positions, followed by L.
"""

from ...runtime.port import const, micropython, ptr8, ptr16, ptr32
from .lookup import bisect, common_prefixes
from .suffixes import build

_POS = const(0)
_END = const(1)
_STOP = const(2)
_OLDEST = const(3)
_COUNT = const(4)
_ENTRIES = const(14)
_WINDOW = const(22)
_KEY = const(25)
_SHORTEST = const(26)
_TAIL = const(27)
_FIRST = const(28)
_TOKENS = const(126)


@micropython.native
def update(_: int, __: int, index: ptr16, window: ptr8, state: ptr32, stack: ptr16) -> None:
    """A3, step 2a."""
    first = max(state[_OLDEST], state[_STOP] - state[_WINDOW])
    count = state[_ENTRIES] = state[_STOP] - first
    build(first, 0, 0, window, index, stack, count, state[_END], state[_KEY])
    common_prefixes(window, 0, 0, index, index, state[_WINDOW], count, state[_END], state[_KEY])


@micropython.native
def find(window: ptr8, pos: int, key: int, index: ptr16, state: ptr32, tokens: ptr16) -> None:
    end = state[_END]
    state[_COUNT] = 0
    while pos < state[_STOP] and state[_COUNT] < _TOKENS:
        key = min(state[_KEY], end - pos)
        rank = bisect(window, index, state[_ENTRIES], end, window, pos, key, 0)  # A3, step b1
        pos = _token(window, pos, rank, index, state, tokens, key)
    state[_POS] = pos


@micropython.viper
def _token(
    window: ptr8, pos: int, rank: int, index: ptr16, state: ptr32, tokens: ptr16, key: int
) -> int:
    """A3, steps b2 and b3: add the token for `pos`, whose key entry `rank` has; return its end.

    On a walk away from `rank`, `common` is the least LCP passed: the match's length, unless
    it is the whole key. With match="first" only the two neighbours are tried, as in the paper.
    """
    limit = state[_END] - pos - state[_TAIL]
    best = state[_SHORTEST] - 1
    distance = 0
    way = 1
    at = rank
    common = key
    while best < limit:
        if common > best or common == key:
            other = index[at]
            if other < pos:
                same = common if common < limit else limit
                if common == key and window[other + best] == window[pos + best]:
                    while same < limit and window[other + same] == window[pos + same]:
                        same += 1
                if same > best:
                    best = same
                    distance = pos - other
            link = at + 1 if way > 0 else at  # the cell of L between this entry and the next
            if state[_FIRST] and other != pos and at != rank:
                common = 0
            elif link == 0 or link == state[_ENTRIES]:
                common = 0
            elif index[state[_WINDOW] + link] < common:
                common = index[state[_WINDOW] + link]
            at += way
        elif way > 0:
            way = -1
            at = rank
            common = key
        else:
            break
    count = state[_COUNT]
    best = best + state[_TAIL] if distance else 0
    tokens[count] = 0 if distance else 1
    tokens[count + 1] = best
    tokens[count + 2] = distance
    base = 0
    state[base + _COUNT] = count + 3
    return pos + (best if distance else 1)
