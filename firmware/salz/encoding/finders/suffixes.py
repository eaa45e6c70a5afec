"""Builds a suffix array in place, by multikey quicksort."""

from ...runtime.port import const, micropython, ptr8, ptr16

_SMALL = const(8)  # ranges up to this long are sorted by insertion


@micropython.viper
def build(
    suffix: int,
    at: int,
    byte: int,
    text: ptr8,
    index: ptr16,
    stack: ptr16,
    count: int,
    end: int,
    key: int,
) -> object:
    """Put the `count` suffixes from `suffix` on in index[at:], sorted on their first `key` bytes.

    A suffix that `end` cuts short sorts before those that it begins.

    All suffixes in index[lo:hi] share `depth` bytes. `stack` holds (lo, hi, depth) of the
    ranges still to sort. Only the smaller side of a split, or a step in depth, adds frames,
    so there are at most log2(count / 8) + 2 * key.
    """
    lo = at
    hi = at + count
    while hi > at:
        at += 1
        index[at - 1] = suffix
        suffix += 1
    room = end - suffix  # every suffix has a byte at this depth
    depth = 0
    top = 0
    while True:
        if depth > room:
            at = lo
            while hi > at:
                at += 1
                if index[at - 1] + depth == end:
                    index[at - 1] = index[lo]
                    index[lo] = end - depth
                    lo += 1
        if hi - lo > _SMALL:
            # Split into [lo:less] below the pivot, [less:more] equal to it, and [more:hi] above.
            pivot = text[index[(lo + hi) >> 1] + depth]
            less = lo
            more = hi
            at = lo
            while more > at:
                at += 1
                suffix = index[at - 1]
                byte = text[depth + suffix]
                while pivot < byte:
                    more -= 1
                    byte = index[more]
                    index[more] = suffix
                    if more < at:
                        byte = pivot
                        break
                    suffix = byte
                    index[at - 1] = suffix
                    byte = text[depth + suffix]
                if pivot > byte:
                    index[at - 1] = index[less]
                    index[less] = suffix
                    less += 1
            if less - lo > hi - more:
                stack[top] = lo
                stack[top + 1] = less
                lo = more
            else:
                stack[top] = more
                stack[top + 1] = hi
                hi = less
            stack[top + 2] = depth
            top += 3
            if more - less > 1 and depth + 1 < key:
                stack[top] = lo
                stack[top + 1] = hi
                stack[top + 2] = depth
                top += 3
                lo = less
                hi = more
                depth += 1
            continue
        more = lo + 1
        while more < hi:
            suffix = index[more]
            pivot = text[depth + suffix]
            at = more
            while lo < at:
                other = index[at - 1]
                byte = text[other + depth] - pivot
                same = depth
                while not byte:
                    same += 1
                    if same == key:
                        break
                    if same > room and (other + same == end or same + suffix == end):
                        byte = suffix - other  # the later one ends first
                    else:
                        byte = text[other + same] - text[same + suffix]
                if byte <= 0:
                    break
                at -= 1
                index[at + 1] = other
            index[at + 0] = suffix
            more += 1
        if not top:
            break
        top -= 3
        lo = stack[top]
        hi = stack[top + 1]
        depth = stack[top + 2]
