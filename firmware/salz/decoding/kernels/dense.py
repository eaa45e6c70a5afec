"""Decodes the dense format. docs/format.md specifies it, and decoder.py describes `work`."""

from ...runtime.port import const, micropython, ptr8, ptr16, ptr32

CELLS = 896
FRESH = 2048
MARGIN = 40
OVERSHOOT = 0

_POS = const(0)
_READ = const(1)
_STOP = const(2)
_OLDEST = const(3)
_LAST = const(5)
_GOT = const(10)
_ENOUGH = const(11)
_FAULT = const(15)
_REACH = const(17)
_CODE = const(18)
_SPAN = const(19)
_LAST_FOUR = const(28)  # distances, each XOR what it starts as
_MODEL_AT = const(480)

_OUT_OF_RANGE = const(1)
_TOO_FAR = const(2)

# Where each group of trees starts.
_KIND_TREES = const(_MODEL_AT)
_HIGH_TREES = const(_KIND_TREES + 256)
_LOW_TREES = const(_HIGH_TREES + 64)
_STEP_TREE = const(_LOW_TREES + 256)
_OLDER_TREE = const(_STEP_TREE + 16)
_WIDTH_TREE = const(_OLDER_TREE + 16)
_DISTANCE_TREE = const(_WIDTH_TREE + 16)
_LENGTH_TREES = const(_DISTANCE_TREE + 16)
_LENGTH_BIT_TREES = const(_LENGTH_TREES + 128)

# What `node` has just become.
_A_TOKEN = const(0)
_ITS_KIND = const(1)
_LOW_NIBBLE = const(2)
_HIGH_NIBBLE = const(3)
_DISTANCE_WIDTH = const(4)
_ITS_DISTANCE = const(5)
_ITS_RANK = const(6)
_LENGTH_WIDTH = const(7)
_ITS_LENGTH = const(8)


@micropython.viper
def decode(window: ptr8, work: ptr32) -> int:
    """All before `pos` is decoded. Each turn reads `width` bits of `tree`, and acts on them."""
    span = work[_SPAN]
    code = work[_CODE]
    pos = work[_POS]
    at = work[_READ]
    last = work[_LAST]
    data = ptr8(work)
    model = ptr16(work)
    stage = _A_TOKEN
    base = width = tree = node = guess = high = nudge = 0
    while True:
        while width:
            width -= 1
            where = tree + (node & 15)
            chance = model[where]
            bound = (span >> 6) * chance >> 6
            if code - bound >> 30:
                span = bound
                model[where] = chance + (4096 - chance >> 5)
                node += node
            else:
                span -= bound
                code -= bound
                model[where] = chance - (chance >> 5)
                node += node + 1
            if not span >> 16:
                span <<= 8
                code = code << 8 | data[at]
                at += 1
        value = node
        node = 1
        width = 4

        # Literals, and the kinds of token.
        if not stage - _ITS_KIND:
            if not value - 4:
                high = guess & 240
                nudge = last >> 1 and guess
                tree = _STEP_TREE if last >> 1 else high + _LOW_TREES
                last = 0
                stage = _LOW_NIBBLE
            elif not value - 5:
                tree = (guess & 48) + _HIGH_TREES
                stage = _HIGH_NIBBLE
            elif not value >> 3:
                node = value
                width = 1
            elif value - 15:
                last = 2 if not value - 12 else 3
                stage = _ITS_RANK if value - 13 else _DISTANCE_WIDTH
                tree = _OLDER_TREE if value - 13 else _WIDTH_TREE
                width = value - 12 and 4 >> (value - 13)
            else:
                # An end mark gives back two bytes if any would leave the code in range.
                floor = code - (data[at - 2] << 8 | data[at - 1])
                at -= 1 if (floor | span - 0x10000 - floor) >> 30 else 2
                span = width = stage = 0
            continue
        if not stage - _HIGH_NIBBLE:
            high = value - 16 << 4 ^ guess & 240
            tree = high + _LOW_TREES
            nudge = 0
            last = 1
            stage = _LOW_NIBBLE
            continue
        if not stage - _LOW_NIBBLE:
            window[pos] = high | nudge + value & 15
            pos += 1

        # Matches.
        elif not stage - _ITS_LENGTH:
            source = pos - (work[_LAST_FOUR] ^ 1)
            end = pos + value + 1
            while end - pos:
                window[pos] = window[source]
                pos += 1
                source += 1
        elif stage:
            if not stage - _DISTANCE_WIDTH:
                width = value - 16
                tree = _DISTANCE_TREE
                stage = _ITS_DISTANCE
            elif not stage - _LENGTH_WIDTH:
                width = value - 8
                tree = (width << 4) + _LENGTH_BIT_TREES
                stage = _ITS_LENGTH
            else:
                fresh = _ITS_RANK - stage
                if fresh or value >> 2 or not pos - work[_OLDEST]:
                    work[base + _POS] = pos
                    _promote(work, value if fresh else 0 - (value >> 2 and value - 4))
                tree = (window[pos - (work[_LAST_FOUR] ^ 1)] & 48) + (fresh << 6) + _LENGTH_TREES
                width = 3
                stage = _LENGTH_WIDTH
            continue

        # Begin a token, if there is room for it and input enough.
        if not (pos - work[_STOP] & at - 1 - work[_ENOUGH] & work[_FAULT] - 1) >> 30:
            break
        if not span:
            if not at - work[_GOT]:
                break
            span = 0xFFFFFF
            code = data[at] << 16 | data[at + 1] << 8 | data[at + 2]
            at += 3
            if not code - span:
                work[base + _FAULT] = _OUT_OF_RANGE
                break
        guess = window[pos - (work[_LAST_FOUR] ^ 1)]
        tree = (last << 6) + (guess & 48) + _KIND_TREES
        width = 2
        stage = _ITS_KIND
    work[base + _SPAN] = span
    work[base + _CODE] = code
    work[base + _POS] = pos
    work[base + _READ] = at
    work[base + _LAST] = last
    return 0 if span or at - work[_GOT] else 1


@micropython.viper
def _promote(work: ptr32, distance: int) -> object:
    """Put a distance first. One that is not positive is minus the rank of a recent one."""
    rank = 3
    if distance <= 0:
        rank = 0 - distance
        distance = work[rank + _LAST_FOUR] ^ rank + 1
    base = 0
    if distance > work[_REACH] or distance > work[_POS] - work[_OLDEST]:
        work[base + _FAULT] = _TOO_FAR
        return None
    while rank:
        work[rank + _LAST_FOUR] = work[rank + (_LAST_FOUR - 1)] ^ rank ^ rank + 1
        rank -= 1
    work[base + _LAST_FOUR] = distance ^ 1
