"""Finds earlier text that is like what comes next, for fields.py, which describes `work`.

A suffix array holds the starts of lines, and the places where alignment was lost. When it is
full, a new suffix replaces a neighbour.
"""

from ...runtime.port import const, micropython, ptr8, ptr16, ptr32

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
_LOOKED = const(10)
_NOTED = const(11)
_SPARE = const(15)
_LIMIT = const(16)
_REACH = const(17)
_SUFFIXES = const(18)  # where they start in the index,
_SORTED = const(19)  # and end,
_MOST = const(20)  # and may end at most

# Eight distances to try. Each must gain as many matching bytes as its price.
_TRIES = const(21)  # the current one, that to the same word, and that to the line before
_LIKE = const(24)  # two, to lines that begin as this one does; then the one before the last jump
_NEAR = const(27)  # two, to the neighbours of this suffix
_PRICES = const(0o44211000)
_UNREST = const(274)

_PREFIX = const(12)  # bytes that suffixes are sorted on
_HORIZON = const(14)  # bytes that a distance is judged on


@micropython.viper
def update(
    source: int, target: int, no_index: object, window: object, state: ptr32, work: ptr32
) -> object:
    """Clear everything for a new segment. After a slide, move the suffixes along."""
    index = ptr16(work)
    base = 0
    target = (state[_RING] >> 3) + _UNREST + 1
    if not state[_BEGAN]:
        while target - source:
            index[source + 0] = 0
            source += 1
        state[base + _BEGAN] = work[base + _DISTANCE] = 1
        work[base + _REACH] = state[_WINDOW]
        work[base + _SPARE] = state[_WINDOW] + state[_LOOKAHEAD]
        work[base + _SUFFIXES] = target
        work[base + _MOST] = state[_INDEX]
    else:
        source = target
        step = state[_STEP] * state[_SLID]
        end = work[_SORTED]
        while end - source:
            suffix = index[source + 0] - step
            source += 1
            index[target + 0] = suffix & 0xFFFF
            target += (suffix >> 16) + 1
    work[base + _SORTED] = target


@micropython.viper
def look(window: ptr8, work: ptr32, cell: int) -> object:
    """Add the suffix at _HERE, and put the distances to its two neighbours at `cell`."""
    index = ptr16(work)
    base = 0
    work[base + _LOOKED] = work[_TOTAL]
    if not cell - _LIKE:
        work[base + _NOTED] = work[_TOTAL]
    pos = work[_HERE]
    lo = work[_SUFFIXES]
    hi = end = work[_SORTED]
    while lo - hi:
        middle = (lo + hi) >> 1
        other = index[middle]
        same = 0
        while not (order := window[other + same] - window[pos + same]) and same - _PREFIX:
            same += 1
        if not order:  # the newer of two equal suffixes is worth more
            work[cell + 0] = pos - other
            work[cell + 1] = 0
            index[middle] = pos
            return None
        if order >> 8:
            lo = middle + 1
        else:
            hi = middle
    work[cell + 0] = lo - end and pos - index[lo]
    work[cell + 1] = lo - work[_SUFFIXES] and pos - index[lo - 1]
    if end - work[_MOST]:
        work[base + _SORTED] = end + 1
        while end - lo:
            index[end] = index[end - 1]
            end -= 1
    index[lo if lo - work[_MOST] else lo - 1] = pos


@micropython.viper
def choose(window: ptr8, work: ptr32, lost: int) -> int:
    """Return a distance that is worth a jump from _HERE, or 0. The first two tries are given.

    If the field is no number, alignment may be `lost`, and all are tried.
    """
    base = 0
    winner = 0
    pos = work[_HERE]
    current = work[_DISTANCE]
    previous = work[_LINE] - work[_PREVIOUS]
    if lost | work[_TOTAL] - work[_LINE] | previous >> 8:
        previous = 0
    elif not current - work[_REACH] or window[pos - current - 1] - 10:
        winner = previous  # a line of numbers should at least start with a line
    work[base + (_TRIES + 2)] = previous - current >> 16 & previous
    tries = _LIKE + 2 - _TRIES
    if lost:
        tries = _NEAR - _TRIES
        if (work[_TOTAL] - work[_LOOKED]) >> 2:
            look(window, work, _NEAR)
            tries += 2

    # Count the bytes ahead that differ at each, until it cannot win.
    stop = pos + _HORIZON if pos + _HORIZON - work[_LIMIT] >> 16 else work[_LIMIT]
    best = 99
    turn = 0
    while tries - turn:
        distance = work[turn + _TRIES]
        cost = _PRICES >> 3 * turn & 7
        if not cost - 1 and (
            work[_TOTAL] - work[_NOTED] >> 4 or not lost | distance - current >> 16
        ):
            distance = 0
        if distance and (not turn or distance - current) and not work[_REACH] - distance >> 16:
            at = pos
            while cost - best >> 8:
                if not stop - at:
                    best = cost
                    winner = distance if turn else winner
                elif window[at] - window[at - distance]:
                    cost += 1
                at += 1
        turn += 1
    return 0 if work[_REACH] - winner >> 16 else winner
