"""Queues records as "A block" in docs/format.md tells them, with the change of each lane.

formats/samples.py describes `work` and its queue, and layouts.py a lane's shape.
"""

from ...runtime.port import const, micropython, ptr8, ptr16, ptr32
from .forms import review_forms
from .repeats import queue_how

_POS = const(0)
_END = const(1)
_STOP = const(2)
_COUNT = const(4)
_NEXT = const(5)
_WINDOW = const(22)

# Entries of `work`.
_INTO = const(4)  # bytes of a record that came before a flush
_AGE = const(5)  # records in the segment, counted up to _YOUNG
_PACE = const(10)  # at which the weights learn from the records in the queue
_QUEUE_BRIM = const(11)
_FIRST_ZEROS = const(12)
_RECORD_SIZE = const(13)
_LANES_END = const(14)
_FIELDS_END = const(17)
_LANES_AT = const(18)
_LANE_SHAPE = const(0)
_LANE_ENTRIES = const(10)
_FIELD_LANE = const(0)
_FIELD_FORM = const(1)
_FIELD_IS_DENSE = const(4)
_FIELD_CHANGE = const(5)
_FIELD_ENTRIES = const(6)
_NUMBER_CELLS = const(0)
_NUMBER_VALUE = const(1)
_NUMBER_ENTRIES = const(2)
_SIGNED_ZERO = const(0x8000)

_GOES_ON = const(1)
_BIG_ENDIAN = const(2)
_MAY_REPEAT = const(4)
_WIDTH_SHIFT = const(3)
_WIDTH_MASK = const(31)
_OFFSET_SHIFT = const(8)

# Cells of the model.
_STEP_CELLS = const(1)
_CUT_STEP_CELLS = const(7)  # for a step inside a record
_SEGMENT_CELLS = const(186)
_CELLS_OF_ZEROS = const(4)
_CELLS_OF_COUNT = const(6)

# What a step says.
_WHOLE_RECORD = const(0)
_NO_MORE_DATA = const(1)
_LEAST_BYTE = const(2)

_BY_LANES = const(1)
_YOUNG = const(128)  # records for which the weights learn faster


@micropython.viper
def reset_history(window: ptr8, work: ptr16, state: ptr32) -> object:
    """The records before a segment are all zeros."""
    base = 0
    work[base + _INTO] = work[base + _AGE] = 0
    for at in range(state[_WINDOW]):
        window[at] = 0


@micropython.viper
def find(window: ptr8, work: ptr16, state: ptr32) -> object:
    """Fill the queue with whole records, and byte by byte with one that a flush has cut."""
    size = work[_RECORD_SIZE]
    pos = state[_POS]
    queued = work[_FIELDS_END]
    base = 0
    work[base + _PACE] = 4 if work[_AGE] < _YOUNG else 1
    while pos < state[_STOP] and queued <= work[_QUEUE_BRIM]:
        if work[_INTO] or pos + size > state[_END]:
            _put_step(work, queued, _LEAST_BYTE + window[pos])
            queued += _NUMBER_ENTRIES
            pos += 1
            work[base + _INTO] = (work[_INTO] + 1) % size
        else:
            queued = int(review_forms(window, work, pos, queued))
            _put_step(work, queued, _WHOLE_RECORD)
            queued = int(_queue_fields(window, work, pos, queued + _NUMBER_ENTRIES))
            pos += size
            if work[_AGE] < _YOUNG:
                work[base + _AGE] = work[_AGE] + 1
                if work[_AGE] == _YOUNG:  # the next record has another pace
                    break
    if pos == state[_END]:
        _put_step(work, queued, _NO_MORE_DATA)
        queued += _NUMBER_ENTRIES
    state[base + _POS] = pos
    state[base + _NEXT] = work[_FIELDS_END]
    state[base + _COUNT] = queued


@micropython.viper
def _queue_fields(window: ptr8, work: ptr16, pos: int, queued: int) -> int:
    """Queue the record at `pos`, which fits its fields' forms. Return the queue's end."""
    size = work[_RECORD_SIZE]
    next_field = lanes_end = work[_LANES_END]
    fields_end = work[_FIELDS_END]
    hows = _SEGMENT_CELLS
    zeros = work[_FIRST_ZEROS]
    is_told = False
    shift = carry = 0
    lane = _LANES_AT
    while lane < lanes_end:
        shape = work[lane + _LANE_SHAPE]
        here = pos + (shape >> _OFFSET_SHIFT)

        # Begin a field. One that may repeat is often told here, with no lanes.
        if not shape & _GOES_ON:
            form = shift = carry = 0
            field = next_field
            if field < fields_end and work[field + _FIELD_LANE] == lane:
                form = work[field + _FIELD_FORM]
                next_field += _FIELD_ENTRIES
            if shape & _MAY_REPEAT:
                how = queued
                work[how + _NUMBER_CELLS] = hows
                hows += _CELLS_OF_COUNT
                if form:
                    queued = int(_queue_float(window, work, here, field, zeros, how))
                else:
                    queued = int(queue_how(window, here - size, size, work, lane, how))
                is_told = form != 0 or work[how + _NUMBER_VALUE] != _BY_LANES
            else:
                is_told = False
                shift = (form >> 1) & 15

        # Find the change that takes the lane from its bits in the last record to these. Under a
        # shift it counts in larger units, and the field's highest lane has fewer bits left.
        if not is_told:
            width = (shape >> _WIDTH_SHIFT) & _WIDTH_MASK
            if width > 8:
                high = here - 1 if shape & _BIG_ENDIAN else here + 1
                bits = (window[high] << 8) | window[here]
                past = ((window[high - size] << 8) | window[here - size]) + carry
            else:  # a whole byte, or the sign at its top
                bits = window[here] >> (8 - width)
                past = (window[here - size] >> (8 - width)) + carry
            change = (bits >> shift) - (past >> shift)
            if shift:
                above = lane + _LANE_ENTRIES
                if above < lanes_end and work[above + _LANE_SHAPE] & _GOES_ON:
                    rise = int(_rise_above(window, here, size, shape))
                    change += rise << (16 - shift)
                else:
                    width -= shift
            half = 1 << (width - 1)
            change = ((change + half) & (2 * half - 1)) - half
            carry = (past + (change << shift)) >> 16
            work[queued + _NUMBER_CELLS] = zeros
            work[queued + _NUMBER_VALUE] = change + _SIGNED_ZERO
            queued += _NUMBER_ENTRIES
        zeros += _CELLS_OF_ZEROS
        lane += _LANE_ENTRIES
    return queued


@micropython.viper
def _rise_above(window: ptr8, here: int, size: int, shape: int) -> int:
    """Return by how much the next lane has changed. A shift moves its lowest bits into this one."""
    low = here - 2 if shape & _BIG_ENDIAN else here + 2
    high = here - 3 if shape & _BIG_ENDIAN else here + 3
    return (window[high] - window[high - size]) * 256 + window[low] - window[low - size]


@micropython.viper
def _queue_float(window: ptr8, work: ptr16, here: int, field: int, zeros: int, how: int) -> int:
    """Queue a float that has a form, from its `how` on. Return the queue's end.

    Readings that skip most numbers, as when an ADC's count is given in volts, do better to repeat.
    """
    change = work[field + _FIELD_CHANGE] - _SIGNED_ZERO
    if change == 1 or change == -1:
        work[field + _FIELD_IS_DENSE] = 1
    if not work[field + _FIELD_IS_DENSE]:
        size = work[_RECORD_SIZE]
        end = int(queue_how(window, here - size, size, work, work[field + _FIELD_LANE], how))
        if work[how + _NUMBER_VALUE] != _BY_LANES:
            return end
    work[how + _NUMBER_VALUE] = _BY_LANES
    number = how + _NUMBER_ENTRIES
    work[number + _NUMBER_CELLS] = zeros
    work[number + _NUMBER_VALUE] = change + _SIGNED_ZERO
    return number + _NUMBER_ENTRIES


@micropython.viper
def _put_step(work: ptr16, queued: int, step: int) -> object:
    work[queued + _NUMBER_CELLS] = _CUT_STEP_CELLS if work[_INTO] else _STEP_CELLS
    work[queued + _NUMBER_VALUE] = step
