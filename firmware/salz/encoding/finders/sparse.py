"""A sliding suffix array of chosen suffixes: those that follow a match or end a field.

The index is [distances to try][recent][old]. Old is the sorted array. A new suffix waits in
recent, as the pair (suffix, its place in old), and is merged when the window slides. Each cell
of recent serves an equal share of the places, so recent is sorted too, at no cost. When old has
no room, a new suffix replaces a neighbour there: that keeps the order, and forgets what is most
like it rather than what is oldest. While old is short, its places are too few to tell new
suffixes apart, and they go straight in.
"""

from ...runtime.port import const, micropython, ptr8, ptr16, ptr32

_POS = const(0)
_END = const(1)
_STOP = const(2)
_OLDEST = const(3)
_COUNT = const(4)
_SLID = const(11)
_OLD = const(14)  # end of old
_OLD_START = const(15)
_SCALE = const(16)  # cells of recent for each place in old, times 65536; or 0 to bypass it
_FREE = const(17)  # room in old, less what recent holds
_WINDOW = const(22)
_LOOKAHEAD = const(23)
_STEP = const(24)
_KEY = const(25)
_SHORTEST = const(26)
_TAIL = const(27)
_FIRST = const(28)
_INDEX = const(31)  # its entries
_TOKENS = const(126)

# Cells of the index. The latest distances come first, then up to three from a search.
_REPEATS = const(4)
_WAITING = const(7)  # how far back a chosen suffix is, that a flush left without a whole key
_PAIRS = const(8)


@micropython.viper
def update(
    source: int, target: int, index: ptr16, window: ptr8, state: ptr32, stack: ptr16
) -> object:
    """Lay the index out on the first call. After a slide, merge recent into old.

    Entries move from `source` to `target`, which finishes as the end of old.
    """
    size = state[_INDEX]
    room = size >> 3
    first = _PAIRS + 2 * room
    source = state[_OLD]
    if not source:
        while first - target:
            index[target + 0] = 0 if target >> 2 else target + 1  # the latest distances: 1 to 4
            target += 1
    elif state[_SLID]:
        # Merge from the largest down, until the pairs have filled the gap.
        target = end = size - state[_FREE]
        pair = first
        while target - source:
            pair -= 2
            place = index[pair + 1]
            if place:
                index[pair + 1] = 0
                while place - source:
                    index[target - 1] = index[source - 1]
                    source -= 1
                    target -= 1
                target -= 1
                index[target + 0] = index[pair]

        # Move the suffixes along with the window, and drop those that have left it.
        step = state[_STEP]
        source = target = first
        while end - source:
            source += 1
            suffix = index[source - 1] - step
            index[target + 0] = suffix & 0xFFFF
            target += (suffix >> 16) + 1  # faster than a branch
    else:
        return None
    base = 0
    state[base + _OLD] = target
    state[base + _OLD_START] = first
    state[base + _SCALE] = (
        (room << 16) // (target - first + 1) if first + 2 * room - target >> 16 else 0
    )
    state[base + _FREE] = size - target


@micropython.viper
def find(window: ptr8, pos: int, other: int, index: ptr16, state: ptr32, tokens: ptr16) -> object:
    """All before `pos` is in tokens but for `literals` bytes, and old and recent are sorted.

    Each turn looks up the suffix at `pos`, adds it to the index, and takes the best match. The
    latest distances and the suffix's neighbours are tried. The winner then grows backwards over
    the literals before it, which makes up for the suffixes that were passed over. `other` is
    the place in the window that is being compared. `a - b >> 16` is a quicker `a < b`.
    """
    base = 0
    count = 0
    literals = 0
    waiting = 0
    resume = pos
    pos -= index[_WAITING]
    first = state[_OLD_START]
    last = state[_END] - state[_TAIL]
    shortest = state[_SHORTEST] - 1 or 1
    # A coder asks for long matches only if it has cheap repeats, which then need 2 bytes.
    repeat_bonus = shortest - 1 if shortest > 2 else 0
    while True:  # a test here would be a branch too long for xtensa before MicroPython 1.26
        tries = _REPEATS
        key = state[_END] - pos
        if 2 - key >> 16:
            # Bisect old for the suffix's place, `lo`.
            if state[_KEY] - key >> 16:
                key = state[_KEY]
            head = window[pos] << 16 | window[pos + 1] << 8 | window[pos + 2]
            lo = first
            hi = state[_OLD]
            while lo - hi:
                middle = (lo + hi) >> 1
                other = index[middle]
                order = (window[other] << 16 | window[other + 1] << 8 | window[other + 2]) - head
                if not order:
                    same = 3
                    while same - key and not order:
                        order = window[same + other] - window[same + pos]
                        same += 1
                if order >> 24:  # below 0
                    lo = middle + 1
                else:
                    hi = middle

            # List the distances to its neighbours in old, and to the suffix in its cell of recent.
            neighbour = lo - 1
            if lo - first:
                index[tries] = pos - index[neighbour]
                tries += 1
            if lo - state[_OLD]:
                neighbour = lo
                index[tries] = pos - index[neighbour]
                tries += 1
            cell = ((lo - first) * state[_SCALE] >> 16 << 1) + _PAIRS
            taken = index[cell + 1]
            if taken:
                index[tries] = pos - index[cell]
                tries += 1

            # Give it a cell: of recent, of old while that is short, or else its neighbour's.
            if key - state[_KEY]:
                waiting = waiting or pos
            elif taken or state[_FREE]:
                if not taken:
                    state[base + _FREE] = state[_FREE] - 1
                if state[_SCALE]:
                    index[cell + 1] = lo
                else:
                    cell = state[_OLD]
                    state[base + _OLD] = cell + 1
                    while cell - lo:
                        index[cell] = index[cell - 1]
                        cell -= 1
                index[cell] = pos
            else:
                index[neighbour] = pos
        if pos - resume >> 16:  # it had waited since a flush, and is coded already
            pos = resume
            continue

        # Score each distance by the bytes that match there. The latest ones have a bonus.
        best = shortest
        bonus = repeat_bonus
        winner = 0  # the number of the best try, from 1
        tried = 0
        while tried - tries:
            distance = index[tried]
            tried += 1
            needed = pos + best - bonus  # the last byte that a better match must have
            if needed - last >> 16 and not window[needed - distance] - window[needed]:
                other = pos - distance
                if not (other - state[_OLDEST] | state[_WINDOW] - distance) >> 16:
                    # A try whose first byte differs may still win, and begin one byte late.
                    late = (window[other] ^ window[pos]) + 255 >> 8
                    other = pos + 1
                    while last - other and not window[other - distance] - window[other]:
                        other += 1
                    score = other - pos + bonus - late
                    if best - score >> 16:
                        best = score
                        winner = tried
                        end = other
                        if state[_FIRST]:
                            break
            if not tried - _REPEATS:
                bonus = 0
        literals += 1
        pos += 1
        if winner:
            # Move the winner's distance to the front.
            rank = winner - 1
            distance = index[rank]
            while rank:
                index[rank] = index[rank - 1]
                rank -= 1
            index[rank] = distance

            # Grow the match backwards, and make it a token.
            end += state[_TAIL]
            other = pos - distance
            while literals and end - pos - state[_LOOKAHEAD] and other - state[_OLDEST]:
                other -= 1
                if window[other] - window[pos - 1]:
                    break
                pos -= 1
                literals -= 1
            tokens[count] = literals
            tokens[count + 1] = end - pos
            tokens[count + 2] = distance
            count += 3
            literals = 0
            pos = end
            if not count - (_TOKENS - 3):
                break
        else:
            # Pass on to where punctuation follows a word or number, or to each eighth literal.
            while literals & 7 and state[_STOP] - pos:
                if (window[pos] - 48 & 47 - window[pos - 1]) >> 8:
                    break
                literals += 1
                pos += 1
        if not pos - state[_STOP] >> 16:
            break
    index[base + _WAITING] = waiting and pos - waiting
    tokens[count] = literals
    tokens[count + 1] = 0
    tokens[count + 2] = 0
    state[base + _COUNT] = count + 3
    state[base + _POS] = pos
