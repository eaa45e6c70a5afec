"""Writes a field that has changed, for fields.py: as a number, or byte by byte."""

from ...runtime.port import const, micropython, ptr8, ptr32
from .ranges import read

_POS = const(0)
_COLUMN = const(6)
_PATTERN = const(13)
_FAULT = const(15)
_DELTAS = const(29)  # for each column, its last change in 29 bits << 2 | its steadiness

_TOO_LARGE = const(4)
_NO_PATTERN = const(6)
_INTEGER = const(8)

_MISSES = const(16)
_NEAR_HIGHS = const(32)
_FAR_HIGHS = const(96)
_NUDGES = const(160)
_LONE_HIGHS = const(175)
_LONE_LOWS = const(190)
_NIBBLES = const(205)
_DECIMALS = const(487)
_ODDITIES = const(551)
_COLUMNS = const(559)

# For each byte: 0 is a separator, 1 a digit, 2 a point or a CR, 5 a minus and 10 a letter.
CLASSES = bytearray(256)
CLASSES[48:58] = b"\1" * 10
CLASSES[65:91] = CLASSES[97:123] = b"\12" * 26
CLASSES[13], CLASSES[45], CLASSES[46], CLASSES[95] = 2, 5, 2, 10


@micropython.viper
def number(window: ptr8, work: ptr32, given: int) -> int:
    """Write the pattern's number plus a change. `given` is the pattern's size << 1 | is usual.

    Returns the bytes written, plus 256 if the rest is to be spelled: _PATTERN is then the tail.
    """
    # Read the old number.
    base = 0
    start = work[_PATTERN]
    end = stop = start + (given >> 1)
    if given >> 4 and not window[end - 2] - 48 | window[end - 3] - 48 | window[end - 4] - 48:
        end -= 4
    tail = first = start if window[start] - 45 else start + 1
    value = point = 0
    while (tail - end & value - 10_000_000) >> 30:
        digit = window[tail] - 48
        if not (digit | 9 - digit) >> 8:
            value = value * 10 + digit
        elif point or digit != -2 or tail == first:
            break
        else:
            point = tail
            if tail + 16 < end:
                end = tail + 16
        tail += 1
    width = (point or tail) - first
    decimals = point and tail - point - 1
    if point and not decimals:
        tail -= 1
    if not width:
        work[base + _FAULT] = _NO_PATTERN
        return 0

    # Read the new one's form, and bring the old to its decimals.
    oddity = 0
    if not given & 1:
        places = decimals
        decimals = int(read(work, ((places & 3) << 4) + _DECIMALS << 4 | 4))
        oddity = int(read(work, (0 if places == decimals else 4) + _ODDITIES << 4 | 2))
        while places < decimals:
            value = value * 10 if value < 10_000_000 else 0
            places += 1
        while places > decimals:
            value //= 10
            places -= 1
    if first - start:
        value = 0 - value
    if not oddity & 2 and window[first] != 48:
        width = 1

    # Add the change. A steady column is expected to repeat its last.
    cell = work[_COLUMN] + _DELTAS
    steadiness = work[cell] & 3
    before = (work[cell] >> 2 ^ 1 << 28) - (1 << 28)
    block = work[_COLUMN] * 26 + _COLUMNS
    change = int(read(work, decimals * 13 >> 2 << 15 | block << 4 | _INTEGER))
    if steadiness >> 1:
        change += before
    value += change
    magnitude = 0 - value if value < 0 else value
    if magnitude >= 100_000_000:
        work[base + _FAULT] = _TOO_LARGE
        return 0
    surprise = before - change if change < before else change - before
    if surprise + surprise < (0 - change if change < 0 else change):
        steadiness += 1 if steadiness < 3 else 0
    elif steadiness:
        steadiness -= 1
    work[cell] = (change & 0x1FFFFFFF) << 2 | steadiness

    # Write it from its last digit back, and then the tail.
    digits = 1
    power = 10
    while power <= magnitude:
        power *= 10
        digits += 1
    if digits < width + decimals:
        digits = width + decimals
    pos = work[_POS]
    window[pos] = 45
    at = out = pos + digits + (1 if decimals else 0) + (1 if value < 0 else 0)
    dot = out - decimals
    while digits:
        if at == dot and decimals:
            at -= 1
            window[at] = 46
        higher = magnitude and magnitude // 10
        at -= 1
        window[at] = magnitude - higher * 10 + 48
        magnitude = higher
        digits -= 1
    if oddity & 1:
        work[base + _PATTERN] = tail
        return out - pos + 256
    while stop - tail:
        window[out] = window[tail]
        out += 1
        tail += 1
    return out - pos


@micropython.viper
def spell(window: ptr8, work: ptr32, given: int) -> int:
    """Add bytes until the field is whole, with guesses from _PATTERN, and return its size.

    `given` is the size if that is known << 8 | it stands for one byte << 7 | its bytes so far.
    """
    classes = ptr8(CLASSES)
    pos = work[_POS]
    guesses = work[_PATTERN]
    known = given >> 8
    lone = given & 128
    size = given & 127
    history = seen = 0
    for at in range(pos, pos + size):
        seen |= classes[window[at]]
    while size < (known or 32) and (known or size != 8 or seen != 1):
        byte = guess = window[guesses]
        missed = 1
        if lone:
            lone = 0
            high = int(read(work, _LONE_HIGHS << 4 | 4))
            low = int(read(work, (_NIBBLES if high else _LONE_LOWS) << 4 | 4))
            byte = guess + (high << 4) + low - 8 & 255
        elif not int(read(work, (history << 2) + (guess >> 5 & 3) + _MISSES << 4 | 1)):
            missed = 0
        else:
            if history & 1:
                high = int(read(work, (window[pos + size - 1] >> 1 & 48) + _FAR_HIGHS << 4 | 4))
            else:
                high = int(read(work, (guess >> 1 & 48) + _NEAR_HIGHS << 4 | 4)) ^ guess >> 4
            if history & 1 or high != guess >> 4:
                byte = high << 4 | int(read(work, (high << 4 & 112) + _NIBBLES << 4 | 4))
            else:
                byte = guess & 240 | guess + int(read(work, _NUDGES << 4 | 4)) & 15
        window[pos + size] = byte
        size += 1
        if not (known or classes[byte]):
            break
        seen |= classes[byte]
        guesses += 1
        history = history << 1 & 2 | missed
    return size
