"""Guesses each lane's change, and adds the residue. samples.py describes `work`.

The steps and names are those of "A lane" in docs/format.md, and encoding/finders/guesses.py takes
the same. residues.py has the steps that come before, and samples.py adds up `total`.
"""

from ...encoding.layouts import COSTS
from ...runtime.port import const, micropython, ptr8, ptr16, ptr32

_AGE = const(5)  # records in the segment, counted up to _YOUNG
_TAPS = const(6)  # three
_LANES_END = const(14)
_FIRST_LANE = const(21)
_FORMAT_VERSION = const(22)

# Entries of a lane.
_LANE_SHAPE = const(0)
_LANE_OWN = const(1)
_LANE_SCORES = const(2)  # three
_LANE_WEIGHTS = const(5)  # four, in 4096ths
_LANE_RESIDUE = const(11)
_LANE_IS_WRITTEN = const(13)
_LANE_ROOM = const(16)

_SIGNED_ZERO = const(0x8000)
_WEIGHT_MASK = const(0xFFFF)

_GOES_ON = const(1)
_WIDTH_SHIFT = const(3)
_WIDTH_MASK = const(31)

_YOUNG = const(128)  # records for which the weights learn faster
_MOST_STRENGTH = const(32)  # of a nudge
_EVEN_STRENGTH = const(16)  # of every nudge, in version 2


@micropython.viper
def reset_guesses(work: ptr32) -> object:
    """All else is 0 already."""
    lanes = ptr16(work)
    for i in range(3):
        work[_TAPS + i] = _SIGNED_ZERO
    for lane in range(work[_FIRST_LANE], work[_LANES_END], _LANE_ROOM):
        lanes[lane + _LANE_OWN] = _SIGNED_ZERO
        for i in range(4):
            lanes[lane + _LANE_WEIGHTS + i] = _SIGNED_ZERO


@micropython.viper
def predict(work: ptr32) -> object:
    """Find the change of each lane that has a residue in this record, and leave it as `own`."""
    lanes = ptr16(work)
    lane = base = 0  # `lane` comes first, for a register
    costs = ptr8(COSTS)
    is_version_2 = work[_FORMAT_VERSION] == 2
    pace = 1
    if work[_AGE] < _YOUNG:
        pace = 4
        work[base + _AGE] = work[_AGE] + 1
    tap0 = work[_TAPS] - _SIGNED_ZERO
    tap1 = work[_TAPS + 1] - _SIGNED_ZERO
    tap2 = work[_TAPS + 2] - _SIGNED_ZERO
    for lane in range(work[_FIRST_LANE], work[_LANES_END], _LANE_ROOM):
        if lanes[lane + _LANE_IS_WRITTEN]:
            continue
        shape = lanes[lane + _LANE_SHAPE]

        # Make the three guesses, and take the first whose score is least.
        own = lanes[lane + _LANE_OWN] - _SIGNED_ZERO
        weight0 = lanes[lane + _LANE_WEIGHTS]
        weight1 = lanes[lane + (_LANE_WEIGHTS + 1)]
        weight2 = lanes[lane + (_LANE_WEIGHTS + 2)]
        weight3 = lanes[lane + (_LANE_WEIGHTS + 3)]
        exact = (  # in 1024ths
            ((weight0 - _SIGNED_ZERO) >> 2) * tap0
            + ((weight1 - _SIGNED_ZERO) >> 2) * tap1
            + ((weight2 - _SIGNED_ZERO) >> 2) * tap2
            + ((weight3 - _SIGNED_ZERO) >> 2) * own
        )
        weighed = (exact + 512) >> 10
        score0 = lanes[lane + _LANE_SCORES]
        score1 = lanes[lane + (_LANE_SCORES + 1)]
        score2 = lanes[lane + (_LANE_SCORES + 2)]
        if score0 <= score1:
            guess = 0 if score0 <= score2 else weighed
        else:
            guess = own if score1 <= score2 else weighed

        # Add the residue.
        residue = lanes[lane + _LANE_RESIDUE] - _SIGNED_ZERO
        if exact < guess << 10 and not is_version_2:
            residue = 0 - residue
        half = 1 << (((shape >> _WIDTH_SHIFT) & _WIDTH_MASK) - 1)
        change = ((guess + residue + half) & (2 * half - 1)) - half

        # Score each guess by the cost of its miss.
        if change >= -128 and change < 128:
            cost = costs[change + 128]
        else:
            cost = 7 + costs[(change >> 8) + 128]
        lanes[lane + _LANE_SCORES] = 4 * cost + score0 - (score0 >> 4)
        miss = change - own
        if miss >= -128 and miss < 128:
            cost = costs[miss + 128]
        else:
            cost = 7 + costs[((miss >> 8) + 128) & 255]
        lanes[lane + (_LANE_SCORES + 1)] = 4 * cost + score1 - (score1 >> 4)
        miss = change - weighed
        if miss >= -128 and miss < 128:
            cost = costs[miss + 128]
        else:
            cost = 7 + costs[((miss >> 8) + 128) & 255]
        lanes[lane + (_LANE_SCORES + 2)] = 4 * cost + score2 - (score2 >> 4)

        # Nudge each weight the way that would have missed by less. A miss that is small beside
        # the lane's usual change, which has `score0 >> 6` bits, nudges less.
        way = 1 if miss > 0 else -1
        strength = (_MOST_STRENGTH * way * miss) >> (score0 >> 6)
        if strength > _MOST_STRENGTH:
            strength = _MOST_STRENGTH
        if is_version_2 and miss:
            strength = _EVEN_STRENGTH
        if strength:
            nudge = way * pace * strength
            if tap0:
                weight0 += nudge if tap0 > 0 else 0 - nudge
                lanes[lane + _LANE_WEIGHTS] = weight0 & _WEIGHT_MASK
            if tap1:
                weight1 += nudge if tap1 > 0 else 0 - nudge
                lanes[lane + (_LANE_WEIGHTS + 1)] = weight1 & _WEIGHT_MASK
            if tap2:
                weight2 += nudge if tap2 > 0 else 0 - nudge
                lanes[lane + (_LANE_WEIGHTS + 2)] = weight2 & _WEIGHT_MASK
            if own:
                weight3 += nudge if own > 0 else 0 - nudge
                lanes[lane + (_LANE_WEIGHTS + 3)] = weight3 & _WEIGHT_MASK

        # Remember the change.
        lanes[lane + _LANE_OWN] = change + _SIGNED_ZERO
        if not shape & _GOES_ON:
            tap2 = tap1
            tap1 = tap0
            tap0 = change
    work[base + _TAPS] = tap0 + _SIGNED_ZERO
    work[base + (_TAPS + 1)] = tap1 + _SIGNED_ZERO
    work[base + (_TAPS + 2)] = tap2 + _SIGNED_ZERO
