"""Predicts each lane of a record, and queues what the prediction missed by.

A lane's change is predicted as none, as its last change, or by weights on the changes of three
fields and its own: whichever has done best lately. docs/format.md is the specification,
layouts.py describes a lane, and coders/residues.py the queue.
"""

from ...runtime.port import const, micropython, ptr8, ptr32
from .repeats import repeat

_POS = const(0)
_END = const(1)
_STOP = const(2)
_COUNT = const(4)
_NEXT = const(5)
_BEGAN = const(14)
_WINDOW = const(22)

# Cells of `work`. The first two are the driver's, and layouts.py sets those from 10 on.
_INTO = const(4)  # bytes of a record that came before a flush
_AGE = const(5)  # records in the segment
_TAPS = const(6)  # the changes of the last three fields, each plus 2^15
_MISSED = const(9)  # the last lane's prediction did
_QUEUE_AT = const(10)
_QUEUE_BRIM = const(11)
_QUEUED = const(12)
_RECORD_SIZE = const(13)
_LANES_END = const(14)
# Five cells a lane: its description; its scale << 17 | missed << 16 | last change + 2^15; the three
# predictions' scores, in 10 bits each; and twice two weights, in 256ths plus 2048.
_LANES_AT = const(17)

# What comes next is a count, with cells of its own inside a record that was cut.
_A_STEP = const(1 << 5 | 31)
_STEP_INSIDE = const(7 << 5 | 31)
_FIRST_LANE_CELL = const(186)
_YOUNG = const(128)  # records for which the weights learn faster

# The bits in the magnitude of each number from -128 to 127.
_COSTS = bytes(len(bin(abs(number) << 1 | 1)) - 3 for number in range(-128, 128))


@micropython.viper
def update(at: int, base: int, no_index: object, window: ptr8, state: ptr32, work: ptr32) -> object:
    """Clear everything for a new segment."""
    if not state[_BEGAN]:
        state[base + _BEGAN] = 1
        for at in range(state[_WINDOW]):
            window[at] = 0
        work[base + _INTO] = work[base + _AGE] = work[base + _MISSED] = 0
        work[base + _TAPS] = work[base + (_TAPS + 1)] = work[base + (_TAPS + 2)] = 0x8000
        for lane in range(_LANES_AT, work[_LANES_END], 5):
            work[lane + 1] = 0x8000
            work[lane + 2] = 0
            work[lane + 3] = work[lane + 4] = 0x8000800


@micropython.viper
def find(
    window: ptr8, pos: int, queued: int, no_index: object, state: ptr32, work: ptr32
) -> object:
    """Queue whole records; and byte by byte one that a block's end or start has cut."""
    base = 0
    size = work[_RECORD_SIZE]
    queued = work[_QUEUE_AT]
    while pos < state[_STOP] and queued <= work[_QUEUE_BRIM]:
        if work[_INTO] or state[_END] - pos < size:
            work[queued + 0] = window[pos] + 2 << 16 | (_STEP_INSIDE if work[_INTO] else _A_STEP)
            queued += 1
            pos += 1
            work[base + _INTO] = (work[_INTO] + 1) % size
        else:
            work[base + _QUEUED] = queued
            stop = state[_STOP] if state[_STOP] + size <= state[_END] else state[_END] - size + 1
            pos = int(_records(work, 0, window, pos, stop))
            queued = work[_QUEUED]
    if pos == state[_END]:
        work[queued + 0] = 1 << 16 | (_STEP_INSIDE if work[_INTO] else _A_STEP)
        queued += 1
    state[base + _POS] = pos
    state[base + _NEXT] = work[_QUEUE_AT]
    state[base + _COUNT] = queued


@micropython.viper
def _records(work: ptr32, error: int, window: ptr8, pos: int, stop: int) -> int:
    """Queue the record at `pos`, and more that begin before `stop`. Return where they end.

    `error` is what a prediction missed by, plus 128.
    """
    costs = ptr8(_COSTS)
    # A variable takes less code than a long constant, and the loop must fit 2 KiB.
    unbias = 0x7F80
    borrows = 0x10001000
    weights = 0xFFF0FFF
    sixteenths = 0x3F0FC3F
    size = work[_RECORD_SIZE]
    pos -= size
    lane = end = work[_LANES_END]
    queued = work[_QUEUED]
    full = work[_QUEUE_BRIM] + 1
    missed = work[_MISSED]
    youth = work[_AGE] - _YOUNG
    tap1 = work[_TAPS] - 0x8000
    tap2 = work[_TAPS + 1] - 0x8000
    tap3 = work[_TAPS + 2] - 0x8000
    sign1 = (tap1 >> 30) - (0 - tap1 >> 30)
    sign2 = (tap2 >> 30) - (0 - tap2 >> 30)
    sign3 = (tap3 >> 30) - (0 - tap3 >> 30)
    base = carry = cells = pace = 0
    while True:
        # Begin a record.
        if not lane - end:
            pos += size
            if not (pos - stop & queued - full) >> 30:
                break
            work[queued] = _A_STEP
            queued += 1
            pace = (youth >> 30 & 3) + 1
            youth += 1
            lane = _LANES_AT
            cells = _FIRST_LANE_CELL
        about = work[lane]
        low = pos + (about & 511)
        if about >> 20:
            told = int(repeat(window, work, lane << 12 | queued, low << 11 | cells))
            queued = told >> 3
            cells += 6
            if skipped := told & 7:
                lane += skipped * 5
                cells += skipped << 2
                continue

        # Take the lane's change.
        high = low + (about >> 9 & 3) - 1
        half = 0x8000 >> (about >> 11 & 15)
        mask = half + half - 1
        shift = about >> 15 & 15
        goes_on = about >> 19 & 1
        before = ((window[high - size] << 8 | window[low - size]) >> shift) + carry * goes_on
        change = (((window[high] << 8 | window[low]) >> shift) - before + half & mask) - half
        carry = before + change >> 16

        # Predict it, and queue the residue.
        memory = work[lane + 1]
        scores = work[lane + 2]
        near = work[lane + 3]
        far = work[lane + 4]
        own = (memory & 0xFFFF) - 0x8000
        weighed = (near & 4095) * tap1 + (near >> 16) * tap2 + (far & 4095) * tap3
        weighed = weighed + (far >> 16) * own - (tap1 + tap2 + tap3 + own << 11) + 128 >> 8
        best = scores & 1023
        guess = 0
        if (scores >> 10 & 1023) - best >> 30:
            best = scores >> 10 & 1023
            guess = own
        if (scores >> 20) - best >> 30:
            guess = weighed
        residue = (change - guess + half & mask) - half
        scale = memory >> 17
        cell = cells + (memory >> 15 & 2) + missed
        work[queued] = (residue & 0xFFFF) << 16 | cell << 5 | scale >> 3
        queued += 1

        # Learn.
        missed = 0
        if residue:
            missed = 1
            error = residue + 128
            cost = costs[error + unbias >> 8] + 7 if error >> 8 else costs[error]
            scale += (cost << 4) - scale + 2 >> 2
        work[lane + 1] = (scale + scale + missed << 16) + change + 0x8000
        scores -= scores >> 4 & sixteenths
        error = change + 128
        scores += (costs[error + unbias >> 8] + 7 if error >> 8 else costs[error]) << 2
        error -= own
        scores += (costs[error + unbias >> 8 & 255] + 7 if error >> 8 else costs[error]) << 12
        error += own - weighed
        scores += (costs[error + unbias >> 8 & 255] + 7 if error >> 8 else costs[error]) << 22
        work[lane + 2] = scores
        if error - 128:
            nudge = (error - 128 >> 30 | 1) * pace
            sign = (own >> 30) - (0 - own >> 30)
            work[lane + 3] = ((sign2 << 16) + sign1) * nudge + near + borrows & weights
            work[lane + 4] = ((sign << 16) + sign3) * nudge + far + borrows & weights
        if not goes_on:
            tap3 = tap2
            tap2 = tap1
            tap1 = change
            sign3 = sign2
            sign2 = sign1
            sign1 = (change >> 30) - (0 - change >> 30)
        lane += 5
        cells += 4
    work[base + _QUEUED] = queued
    work[base + _MISSED] = missed
    work[base + _AGE] = youth + _YOUNG
    work[base + _TAPS] = tap1 + 0x8000
    work[base + (_TAPS + 1)] = tap2 + 0x8000
    work[base + (_TAPS + 2)] = tap3 + 0x8000
    return pos
