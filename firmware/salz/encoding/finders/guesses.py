"""Guesses each lane's change, and leaves in the queue what the guess missed by: the residue.

The guess is no change, the lane's own last change, or a weighted sum of that and the changes of the
last three fields: whichever has done best lately. The steps and names are those of "A lane" in
docs/format.md, and decoding/kernels/guesses.py takes the same. samples.py has found each change,
and coders/residues.py codes the residue. formats/samples.py describes `work`.
"""

from ...runtime.port import const, micropython, ptr8, ptr16
from ..layouts import COSTS

# Entries of `work`.
_TAPS = const(6)  # three
_PACE = const(10)
_FIRST_ZEROS = const(12)
_LANES_END = const(14)
_FIELDS_END = const(17)
_LANES_AT = const(18)
_NUMBER_CELLS = const(0)
_NUMBER_VALUE = const(1)
_NUMBER_ENTRIES = const(2)

# Entries of a lane.
_LANE_SHAPE = const(0)
_LANE_OWN = const(1)
_LANE_SCORES = const(2)  # three
_LANE_WEIGHTS = const(5)  # four, in 4096ths
_LANE_ENTRIES = const(10)

_SIGNED_ZERO = const(0x8000)
_WEIGHT_MASK = const(0xFFFF)

_GOES_ON = const(1)
_WIDTH_SHIFT = const(3)
_WIDTH_MASK = const(31)

_MOST_STRENGTH = const(32)  # of a nudge


@micropython.viper
def reset_guesses(work: ptr16) -> object:
    for i in range(3):
        work[_TAPS + i] = _SIGNED_ZERO
    for lane in range(_LANES_AT, work[_LANES_END], _LANE_ENTRIES):
        work[lane + _LANE_OWN] = _SIGNED_ZERO
        for i in range(3):
            work[lane + _LANE_SCORES + i] = 0
        for i in range(4):
            work[lane + _LANE_WEIGHTS + i] = _SIGNED_ZERO


@micropython.viper
def predict(work: ptr16, end: int) -> object:
    """Replace each change in the queue, up to `end`, by its residue."""
    lane = base = 0  # `lane` comes first, for a register
    costs = ptr8(COSTS)
    pace = work[_PACE]
    first_zeros = work[_FIRST_ZEROS]
    tap0 = work[_TAPS] - _SIGNED_ZERO
    tap1 = work[_TAPS + 1] - _SIGNED_ZERO
    tap2 = work[_TAPS + 2] - _SIGNED_ZERO
    for number in range(work[_FIELDS_END], end, _NUMBER_ENTRIES):
        cells = work[number + _NUMBER_CELLS]
        if cells < first_zeros:
            continue  # a count stays as it is
        lane = _LANES_AT + ((cells - first_zeros) >> 2) * _LANE_ENTRIES  # four cells each
        shape = work[lane + _LANE_SHAPE]

        # Make the three guesses, and take the first whose score is least.
        own = work[lane + _LANE_OWN] - _SIGNED_ZERO
        weight0 = work[lane + _LANE_WEIGHTS]
        weight1 = work[lane + (_LANE_WEIGHTS + 1)]
        weight2 = work[lane + (_LANE_WEIGHTS + 2)]
        weight3 = work[lane + (_LANE_WEIGHTS + 3)]
        exact = (  # in 1024ths
            ((weight0 - _SIGNED_ZERO) >> 2) * tap0
            + ((weight1 - _SIGNED_ZERO) >> 2) * tap1
            + ((weight2 - _SIGNED_ZERO) >> 2) * tap2
            + ((weight3 - _SIGNED_ZERO) >> 2) * own
        )
        weighed = (exact + 512) >> 10
        score0 = work[lane + _LANE_SCORES]
        score1 = work[lane + (_LANE_SCORES + 1)]
        score2 = work[lane + (_LANE_SCORES + 2)]
        if score0 <= score1:
            guess = 0 if score0 <= score2 else weighed
        else:
            guess = own if score1 <= score2 else weighed

        # Leave the residue in the place of the change. Its likelier sign is made the plus.
        change = work[number + _NUMBER_VALUE] - _SIGNED_ZERO
        half = 1 << (((shape >> _WIDTH_SHIFT) & _WIDTH_MASK) - 1)
        residue = guess - change if exact < guess << 10 else change - guess
        residue = ((residue + half) & (2 * half - 1)) - half
        work[number + _NUMBER_VALUE] = residue + _SIGNED_ZERO

        # Score each guess by the cost of its miss.
        if change >= -128 and change < 128:
            cost = costs[change + 128]
        else:
            cost = 7 + costs[(change >> 8) + 128]
        work[lane + _LANE_SCORES] = 4 * cost + score0 - (score0 >> 4)
        miss = change - own
        if miss >= -128 and miss < 128:
            cost = costs[miss + 128]
        else:
            cost = 7 + costs[((miss >> 8) + 128) & 255]
        work[lane + (_LANE_SCORES + 1)] = 4 * cost + score1 - (score1 >> 4)
        miss = change - weighed
        if miss >= -128 and miss < 128:
            cost = costs[miss + 128]
        else:
            cost = 7 + costs[((miss >> 8) + 128) & 255]
        work[lane + (_LANE_SCORES + 2)] = 4 * cost + score2 - (score2 >> 4)

        # Nudge each weight the way that would have missed by less. A miss that is small beside
        # the lane's usual change, which has `score0 >> 6` bits, nudges less.
        way = 1 if miss > 0 else -1
        strength = (_MOST_STRENGTH * way * miss) >> (score0 >> 6)
        if strength > _MOST_STRENGTH:
            strength = _MOST_STRENGTH
        if strength:
            nudge = way * pace * strength
            if tap0:
                weight0 += nudge if tap0 > 0 else 0 - nudge
                work[lane + _LANE_WEIGHTS] = weight0 & _WEIGHT_MASK
            if tap1:
                weight1 += nudge if tap1 > 0 else 0 - nudge
                work[lane + (_LANE_WEIGHTS + 1)] = weight1 & _WEIGHT_MASK
            if tap2:
                weight2 += nudge if tap2 > 0 else 0 - nudge
                work[lane + (_LANE_WEIGHTS + 2)] = weight2 & _WEIGHT_MASK
            if own:
                weight3 += nudge if own > 0 else 0 - nudge
                work[lane + (_LANE_WEIGHTS + 3)] = weight3 & _WEIGHT_MASK

        # Remember the change.
        work[lane + _LANE_OWN] = change + _SIGNED_ZERO
        if not shape & _GOES_ON:
            tap2 = tap1
            tap1 = tap0
            tap0 = change
    work[base + _TAPS] = tap0 + _SIGNED_ZERO
    work[base + (_TAPS + 1)] = tap1 + _SIGNED_ZERO
    work[base + (_TAPS + 2)] = tap2 + _SIGNED_ZERO
