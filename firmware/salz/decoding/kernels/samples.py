"""Decodes the samples format. docs/format.md specifies it, and decoder.py describes `work`.

A lane has seven cells: its description; its last change + 2^15; the scores and the weights, as in
finders/samples.py; its scale << 2 | missed << 1; and its residue. A record is written after _POS,
and joins the data when it is whole.
"""

from ...encoding.layouts import Layout
from ...runtime.port import const, micropython, ptr8, ptr32
from .ranges import begin
from .residues import COSTS, read

FRESH = 2048 << 4
MARGIN = 100
OVERSHOOT = 2

_POS = const(0)
_READ = const(1)
_STOP = const(2)
_INTO = const(4)
_AGE = const(5)
_TAPS = const(6)
_ENOUGH = const(11)
_RECORD_SIZE = const(13)
_LANES_END = const(14)
_FAULT = const(15)
_HISTORY = const(16)
_SPAN = const(19)
_FIRST_LANE = const(21)
_NEXT_LANE = const(24)  # or 0 between records,
_NEXT_CELLS = const(26)  # and its cells
_LANE_CARRY = const(28)  # plus 1
_UNREAD = const(29)

_TOO_FAR = const(2)
_CUT_RECORD = const(7)

_STEP_CELLS = const(1)
_VALUE_CELLS = const(13)
_STRIDE_CELLS = const(19)
_SLIP_CELLS = const(25)
_FIRST_LANE_CELL = const(186)
_YOUNG = const(128)
_BY_LANES = const(1)
_BY_VALUE = const(2)
_BY_STEP = const(3)


def settings(layout: Layout, depth: int, at: int) -> "dict[int, int]":
    """Return what the cells of `work` start as, with the lanes from cell `at` on."""
    cells = {_RECORD_SIZE: layout.size, _HISTORY: depth, _FIRST_LANE: at}
    cells[_TAPS] = cells[_TAPS + 1] = cells[_TAPS + 2] = 0x8000
    for lane in layout.lanes:
        cells.update({at: lane, at + 1: 0x8000, at + 3: 0x8000800, at + 4: 0x8000800})
        at += 7
    cells[_LANES_END] = at
    return cells


@micropython.viper
def decode(window: ptr8, work: ptr32) -> int:
    """Each turn takes a byte, the block's end, or as much of a record as there is input for."""
    base = 0
    while work[_POS] < work[_STOP] and work[_READ] <= work[_ENOUGH] and not work[_FAULT]:
        if not work[_SPAN]:
            begin(work)
        if not work[_NEXT_LANE]:
            step = int(read(work, 0, 0, _STEP_CELLS + 6 if work[_INTO] else _STEP_CELLS))
            if step == 1:
                return 1
            if step > 257 or work[_INTO] and not step:
                work[base + _FAULT] = _CUT_RECORD
            if step:
                window[work[_POS]] = step - 2 & 255
                work[base + _POS] = work[_POS] + 1
                work[base + _INTO] = (work[_INTO] + 1) % work[_RECORD_SIZE]
                continue
            work[base + _NEXT_LANE] = work[base + _UNREAD] = work[_FIRST_LANE]
            work[base + _NEXT_CELLS] = _FIRST_LANE_CELL
        _lanes(work, 0, window)
    return 0


@micropython.viper
def _lanes(work: ptr32, error: int, window: ptr8) -> object:
    """Go on with a record. `error` is what a prediction missed by, plus 128."""
    costs = ptr8(COSTS)
    base = 0
    pos = work[_POS]
    size = work[_RECORD_SIZE]
    lane = work[_NEXT_LANE]
    cells = work[_NEXT_CELLS]
    carry = work[_LANE_CARRY] - 1
    unread = work[_UNREAD]
    pace = 4 if work[_AGE] < _YOUNG else 1
    tap1 = work[_TAPS] - 0x8000
    tap2 = work[_TAPS + 1] - 0x8000
    tap3 = work[_TAPS + 2] - 0x8000
    sign1 = (tap1 >> 30) - (0 - tap1 >> 30)
    sign2 = (tap2 >> 30) - (0 - tap2 >> 30)
    sign3 = (tap3 >> 30) - (0 - tap3 >> 30)
    while True:
        # Read the residues up to the next field that may repeat.
        if not lane - unread:
            if not (lane - work[_LANES_END] & work[_READ] - 1 - work[_ENOUGH]) >> 30:
                break
            if work[lane] >> 20:
                skipped = int(_repeat(window, work, lane << 11 | cells))
                cells += (skipped << 2) + 6
                if skipped:
                    unread = lane = lane + skipped * 7
                    continue
            work[base + _NEXT_LANE] = lane
            work[base + _NEXT_CELLS] = cells
            read(work, 0, 0, 0)
            unread = work[_UNREAD]

        # Predict the lane's change, and add the residue.
        about = work[lane]
        scores = work[lane + 2]
        near = work[lane + 3]
        far = work[lane + 4]
        own = work[lane + 1] - 0x8000
        weighed = (near & 4095) * tap1 + (near >> 16) * tap2 + (far & 4095) * tap3
        weighed = weighed + (far >> 16) * own - (tap1 + tap2 + tap3 + own << 11) + 128 >> 8
        change = residue = work[lane + 6]
        best = scores & 1023
        if (scores >> 10 & 1023) - best >> 30:
            best = scores >> 10 & 1023
            change += own
        if (scores >> 20) - best >> 30:
            change = residue + weighed
        half = 0x8000 >> (about >> 11 & 15)
        change = (change + half & half + half - 1) - half

        # Write it. Only a sign shares its bytes with the lane before.
        low = pos + (about & 511)
        high = low + (about >> 9 & 3) - 1
        shift = about >> 15 & 15
        value = ((window[high - size] << 8 | window[low - size]) >> shift) + change
        if about >> 19 & 1:
            value += carry
        carry = value >> 16
        if shift:
            window[high] = window[high] & 127 | (value & 1) << 7
        else:
            window[high] = value >> 8 & 255
            window[low] = value & 255

        # Learn.
        work[lane + 1] = change + 0x8000
        scores -= scores >> 4 & 0x3F0FC3F
        error = change + 128
        scores += (costs[change + 0x8000 >> 8] + 7 if error >> 8 else costs[error]) << 2
        error -= own
        scores += (costs[error + 0x7F80 >> 8 & 255] + 7 if error >> 8 else costs[error]) << 12
        error += own - weighed
        scores += (costs[error + 0x7F80 >> 8 & 255] + 7 if error >> 8 else costs[error]) << 22
        work[lane + 2] = scores
        if error - 128:
            nudge = (error - 128 >> 30 | 1) * pace
            sign = (own >> 30) - (0 - own >> 30)
            work[lane + 3] = ((sign2 << 16) + sign1) * nudge + near + 0x10001000 & 0xFFF0FFF
            work[lane + 4] = ((sign << 16) + sign3) * nudge + far + 0x10001000 & 0xFFF0FFF
        if not about >> 19 & 1:
            tap3 = tap2
            tap2 = tap1
            tap1 = change
            sign3 = sign2
            sign2 = sign1
            sign1 = (change >> 30) - (0 - change >> 30)
        lane += 7
        cells += 4
    if lane == work[_LANES_END]:
        lane = 0
        work[base + _POS] = pos + size
        work[base + _AGE] = work[_AGE] + 1
    work[base + _NEXT_LANE] = lane
    work[base + _NEXT_CELLS] = cells
    work[base + _LANE_CARRY] = carry + 1
    work[base + _UNREAD] = unread
    work[base + _TAPS] = tap1 + 0x8000
    work[base + (_TAPS + 1)] = tap2 + 0x8000
    work[base + (_TAPS + 2)] = tap3 + 0x8000


@micropython.viper
def _repeat(window: ptr8, work: ptr32, given: int) -> int:
    """Write a field that repeats a value or a step, and return its count of lanes; or else 0.

    `given` is its first lane << 11 | its cells.
    """
    how = int(read(work, 0, 0, given & 2047))
    if how == _BY_LANES:
        return 0
    base = slip = 0
    size = work[_RECORD_SIZE]
    about = work[given >> 11]
    here = work[_POS] + (about & 511)
    plus = minus = last = here - size
    back = 1  # records to the oldest that is used
    if how == _BY_VALUE:
        back = int(read(work, 0, 0, _VALUE_CELLS)) + 2
        plus = here - back * size
    elif how:
        back = int(read(work, 0, 0, _STRIDE_CELLS)) + 2
        plus = minus = here - back * size
        if how == _BY_STEP:
            plus += size
        else:
            minus += size
        slip = int(read(work, 0, 0, _SLIP_CELLS))
    if back > work[_HISTORY] or how > 4 or slip > 4:
        work[base + _FAULT] = _TOO_FAR
        return about >> 24
    total = (slip + 1 >> 1 if slip & 1 else 0 - (slip >> 1)) << 8
    at = 0
    for _ in range(about >> 20 & 15):
        total = (total >> 8) + window[last + at] + window[plus + at] - window[minus + at]
        window[here + at] = total & 255
        at += (about >> 9 & 3) - 1
    return about >> 24
