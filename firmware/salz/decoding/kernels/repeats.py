"""Reads a field that may repeat an earlier value or step. samples.py describes `work`."""

from ...runtime.port import const, micropython, ptr8, ptr16, ptr32
from .residues import read_count, read_residues

_POS = const(0)
_RECORD_SIZE = const(13)
_LANES_END = const(14)
_FAULT = const(15)
_RECORDS_KEPT = const(16)

_TOO_FAR = const(2)

_LANE_SHAPE = const(0)
_LANE_ZEROS = const(12)
_LANE_IS_WRITTEN = const(13)
_LANE_FORM = const(15)
_LANE_ROOM = const(16)

_GOES_ON = const(1)
_BIG_ENDIAN = const(2)
_WIDTH_SHIFT = const(3)
_WIDTH_MASK = const(31)
_OFFSET_SHIFT = const(8)

_VALUE_CELLS = const(13)
_STRIDE_CELLS = const(19)
_SLIP_CELLS = const(25)
_CELLS_OF_COUNT = const(6)

# How a field is told.
_UNCHANGED = const(0)
_BY_LANES = const(1)
_BY_VALUE = const(2)
_BY_STEP = const(3)
_BY_STEP_BACK = const(4)

_MOST_SLIP = const(2)


@micropython.viper
def read_how(window: ptr8, work: ptr32, first: int) -> int:
    """Read the field whose lanes begin with `first`. Return the next lane that is to be read.

    A field that repeats is written at once. If it is told by lanes, their residues are read.
    """
    lanes = ptr16(work)
    shape = lanes[first + _LANE_SHAPE]
    how = int(read_count(work, lanes[first + _LANE_ZEROS] - _CELLS_OF_COUNT))

    # Mark the field's lanes, and measure it.
    lane = first
    base = bits = 0
    while True:
        lanes[lane + _LANE_IS_WRITTEN] = int(how != _BY_LANES)
        bits += (lanes[lane + _LANE_SHAPE] >> _WIDTH_SHIFT) & _WIDTH_MASK
        lane += _LANE_ROOM
        if lane == work[_LANES_END] or not lanes[lane + _LANE_SHAPE] & _GOES_ON:
            break
    if how == _BY_LANES:
        if lanes[first + _LANE_FORM]:  # the first lane has the whole change of a float's reading
            lanes[first + _LANE_ROOM + _LANE_IS_WRITTEN] = 1
            lanes[first + 2 * _LANE_ROOM + _LANE_IS_WRITTEN] = 1
        return int(read_residues(work, first))

    # Read the counts that go with `how`.
    back = slips = 0
    if how == _BY_VALUE:
        back = 1 + int(read_count(work, _VALUE_CELLS))
    elif how != _UNCHANGED:
        back = 1 + int(read_count(work, _STRIDE_CELLS))
        slips = int(read_count(work, _SLIP_CELLS))
    if back >= work[_RECORDS_KEPT] or how > _BY_STEP_BACK or slips > 2 * _MOST_SLIP:
        work[base + _FAULT] = _TOO_FAR
        return lane

    # The value is the one at `last`, plus the one at `plus`, less the one at `minus`, plus a slip.
    size = work[_RECORD_SIZE]
    here = work[_POS] + (shape >> _OFFSET_SHIFT)
    last = here - size
    past = last - back * size
    if how == _BY_STEP:
        plus = past + size
        minus = past
    elif how == _BY_STEP_BACK:
        plus = past
        minus = past + size
    else:
        plus = past
        minus = last
    carry = (slips + 1) >> 1 if slips & 1 else 0 - (slips >> 1)
    way = -1 if shape & _BIG_ENDIAN else 1
    at = 0
    for _ in range(bits >> 3):
        total = window[last + at] + window[plus + at] - window[minus + at] + carry
        window[here + at] = total & 255
        carry = total >> 8
        at += way
    return lane
