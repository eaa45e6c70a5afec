"""The search that A1 and A2 share: step 2b of the paper's Algorithm 1.

The index holds up to two sorted runs: _OLD entries at its start, and _RECENT entries that
begin one step before its end. Entries may lie ahead of the byte being encoded; those are
passed over.
"""

from ...runtime.port import const, micropython, ptr8, ptr16, ptr32

_POS = const(0)
_END = const(1)
_STOP = const(2)
_COUNT = const(4)
_OLD = const(14)
_RECENT = const(15)
_WINDOW = const(22)
_STEP = const(24)
_KEY = const(25)
_SHORTEST = const(26)
_TAIL = const(27)
_FIRST = const(28)
_TOKENS = const(126)


@micropython.viper
def find(window: ptr8, pos: int, other: int, index: ptr16, state: ptr32, tokens: ptr16) -> object:
    """Parse greedily. The bisection is written out here because a call costs as much as it does.

    Entries that share more bytes with `pos` lie closer to its place in a run, so a walk away
    from there can stop at the first entry that is no better than the best match so far. Past
    the key, entries are in no order, and the walk tries them all.
    """
    count = 0
    literals = 0
    while pos < state[_STOP] and count < _TOKENS - 3:
        limit = state[_END] - pos - state[_TAIL]
        best = state[_SHORTEST] - 1
        distance = 0
        key = 1 if state[_FIRST] else state[_KEY]
        if key > limit:
            key = limit
        head = window[pos] << 16
        if key > 1:
            head |= window[pos + 1] << 8
        if key > 2:
            head |= window[pos + 2]
        first = state[_WINDOW] - state[_STEP]
        last = first + state[_RECENT]
        while best < limit:
            lo = first
            hi = last
            while lo - hi:  # step b1
                at = (lo + hi) >> 1
                other = index[at]
                order = (window[other] << 16 | window[other + 1] << 8 | window[other + 2]) - head
                if not order:
                    same = 3
                    while same < key:
                        order = window[same + other] - window[same + pos]
                        if order:
                            break
                        same += 1
                if order < 0:
                    lo = at + 1
                else:
                    hi = at
            way = 1
            edge = last
            while True:  # step b2: walk right from lo, then left
                while lo - edge:
                    other = index[lo]
                    probe = best if best < key else key - 1
                    if window[probe + other] - window[probe + pos] or window[other] - window[pos]:
                        break
                    lo += way
                    if other >= pos or pos - other > state[_WINDOW]:
                        continue
                    if window[best + other] == window[best + pos]:
                        same = 1
                        while same < limit and window[same + other] == window[same + pos]:
                            same += 1
                        if same > best:
                            best = same
                            distance = pos - other
                        if same < key or same == limit:
                            break
                    if state[_FIRST]:
                        break
                if way < 0 or best == limit:
                    break
                way = -1
                lo = hi - 1
                edge = first - 1
            if not first:
                break
            first = 0
            last = state[_OLD]
        if distance:  # step b3
            best += state[_TAIL]
            tokens[count] = literals
            tokens[count + 1] = best
            tokens[count + 2] = distance
            count += 3
            literals = 0
            pos += best
        else:
            literals += 1
            pos += 1
    tokens[count] = literals
    tokens[count + 1] = 0
    tokens[count + 2] = 0
    base = 0
    state[base + _COUNT] = count + 3
    state[base + _POS] = pos
