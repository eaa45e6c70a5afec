"""Finds earlier text that is like what comes next. fields.py describes `work`.

A suffix array holds the starts of lines, and the places where the match was lost. When it is
full, a new suffix replaces a neighbour.
"""

from ...runtime.port import const, micropython, ptr8, ptr16, ptr32
from .looks import begin_looks

_SLID = const(11)
_BEGAN = const(14)  # the segment's first round is past
_WINDOW = const(22)
_LOOKAHEAD = const(23)
_STEP = const(24)
_RING = const(25)
_INDEX = const(31)

_HERE = const(3)
_DISTANCE = const(4)
_LINE = const(7)
_PREVIOUS = const(8)
_TOTAL = const(9)
_SUFFIX_ADDED = const(10)  # _TOTAL where a suffix was last added
_LINE_ADDED = const(11)
_PATTERN = const(13)
_SPARE = const(15)
_LIMIT = const(16)
_REACH = const(17)  # the longest distance
_SUFFIXES = const(18)  # where they start in the index,
_SORTED = const(19)  # and end,
_MOST = const(20)  # and may end at most

# The distances to try, in order. A later one must gain more matching bytes than its price.
_CURRENT = const(21)  # to the pattern
_SAME_WORD = const(22)
_LINE_BEFORE = const(23)
_LIKE = const(24)  # two, to lines that begin as this one does
_FORMER = const(26)  # the distance before the last jump
_NEAR = const(27)  # two, to the neighbours of this suffix
_PRICES = bytes((0, 0, 0, 1, 1, 2, 4, 4))

_UNRESTS = const(274)

_PREFIX = const(13)  # bytes that suffixes are sorted on
_HORIZON = const(14)  # bytes that a distance is judged on
_SUFFIX_SPACING = const(4)
_LINE_OPENING = const(16)
_LONG_LINE = const(256)
_HOPELESS = const(99)  # more than any distance costs
_NEWLINE = const(10)


@micropython.viper
def update(work: ptr32, state: ptr32) -> object:
    """Clear everything for a new segment. After a slide, move the suffixes along."""
    index = ptr16(work)
    base = 0
    if not state[_BEGAN]:
        first = _UNRESTS + (state[_RING] >> 3) + 1
        for entry in range(first):
            index[entry] = 0
        state[base + _BEGAN] = work[base + _DISTANCE] = 1
        work[base + _REACH] = state[_WINDOW]
        work[base + _SPARE] = state[_WINDOW] + state[_LOOKAHEAD]
        work[base + _SUFFIXES] = work[base + _SORTED] = first
        work[base + _MOST] = state[_INDEX]
        begin_looks(work, state)
    elif state[_SLID]:
        step = state[_STEP]
        kept = work[_SUFFIXES]
        for entry in range(work[_SUFFIXES], work[_SORTED]):
            suffix = index[entry] - step
            if suffix >= 0:
                index[kept] = suffix
                kept += 1
        work[base + _SORTED] = kept


@micropython.viper
def add_suffix(window: ptr8, work: ptr32, pos: int, cell: int) -> object:
    """Add the suffix at `pos`, and put the distances to its two neighbours at `cell`."""
    index = ptr16(work)
    base = 0
    work[base + _SUFFIX_ADDED] = work[_TOTAL]

    # Bisect for its place, `low`.
    low = work[_SUFFIXES]
    high = end = work[_SORTED]
    while low < high:
        middle = (low + high) >> 1
        other = index[middle]
        same = 0
        while window[other + same] == window[pos + same]:
            same += 1
            if same == _PREFIX:  # the newer of two equal suffixes is worth more
                work[cell] = pos - other
                work[cell + 1] = 0
                index[middle] = pos
                return None
        if window[other + same] < window[pos + same]:
            low = middle + 1
        else:
            high = middle
    work[cell] = pos - index[low] if low < end else 0
    work[cell + 1] = pos - index[low - 1] if low > work[_SUFFIXES] else 0

    # Make room there, or else take a neighbour's.
    if end < work[_MOST]:
        work[base + _SORTED] = end + 1
        while end > low:
            index[end] = index[end - 1]
            end -= 1
    index[low if low < work[_MOST] else low - 1] = pos


@micropython.viper
def better_distance(window: ptr8, work: ptr32, is_lost: bool, same_word: int) -> int:
    """Return a distance that is worth a jump from _HERE, or 0.

    If the match `is_lost`, more are tried. `same_word` is the distance to this field, or 0.
    """
    prices = ptr8(_PRICES)
    base = 0
    pos = work[_HERE]
    current = work[_DISTANCE]
    reach = work[_REACH]

    # List the tries. A line of numbers should at least be told against the start of a line.
    winner = 0
    work[base + _CURRENT] = pos - work[_PATTERN]
    work[base + _SAME_WORD] = same_word
    work[base + _LINE_BEFORE] = 0
    line_before = work[_LINE] - work[_PREVIOUS]
    if not is_lost and work[_TOTAL] == work[_LINE] and line_before < _LONG_LINE:
        if line_before < current:
            work[base + _LINE_BEFORE] = line_before
        if current == reach or window[pos - current - 1] != _NEWLINE:
            winner = line_before
    if not is_lost:
        end = _FORMER  # the tries stop before this cell
    elif work[_TOTAL] - work[_SUFFIX_ADDED] < _SUFFIX_SPACING:
        end = _NEAR
    else:
        add_suffix(window, work, pos, _NEAR)
        end = _NEAR + 2

    # A try costs its price, and 1 for each byte ahead that differs. The cheapest wins.
    stop = pos + _HORIZON if pos + _HORIZON < work[_LIMIT] else work[_LIMIT]
    least = _HOPELESS
    for cell in range(_CURRENT, end):
        distance = work[cell]
        if not distance or distance > reach or distance == current and cell != _CURRENT:
            continue
        if cell >= _LIKE and cell < _FORMER:
            if (
                work[_TOTAL] - work[_LINE_ADDED] >= _LINE_OPENING
                or distance > current
                and not is_lost
            ):
                continue
        cost = prices[cell - _CURRENT]
        at = pos
        while cost < least and at < stop:
            if window[at] != window[at - distance]:
                cost += 1
            at += 1
        if cost < least:
            least = cost
            if cell != _CURRENT:
                winner = distance
    return winner if winner <= reach else 0
