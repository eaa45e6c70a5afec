"""Learns each field's form, and queues a step when that changes. It serves samples.py.

A form says how a field follows from a smaller number, its reading: see "Forms" in docs/format.md.
Of two forms, the higher leaves less to code. So from time to time a field puts the highest on
trial, and lowers that until one holds through _PROOF changes. A value that breaks a field's form
takes it away at once, so nothing is ever lost. formats/samples.py describes `work`.
"""

from ...runtime.port import const, micropython, ptr8, ptr16
from .readings import reading_change

# Entries of `work`.
_RECORD_SIZE = const(13)
_LANES_END = const(14)
_FIELDS_END = const(17)
_LANES_AT = const(18)
_LANE_SHAPE = const(0)
_LANE_ENTRIES = const(10)
_NUMBER_CELLS = const(0)
_NUMBER_VALUE = const(1)
_NUMBER_ENTRIES = const(2)

# Entries of a field.
_FIELD_LANE = const(0)  # its first
_FIELD_FORM = const(1)
_FIELD_TRIAL = const(2)  # the form that is on trial, or 0
_FIELD_WAIT = const(3)  # changes until that is taken; or with none, records until the next trial
_FIELD_IS_DENSE = const(4)  # its reading has changed by just 1, under this form
_FIELD_CHANGE = const(5)  # of a float's reading, in this record
_FIELD_ENTRIES = const(6)
_SIGNED_ZERO = const(0x8000)

_BIG_ENDIAN = const(2)
_MAY_REPEAT = const(4)  # of the fields that have forms, only floats may
_WIDTH_SHIFT = const(3)
_WIDTH_MASK = const(31)
_OFFSET_SHIFT = const(8)

_ECHO = const(1)  # the lowest bit of an integer's form. The others are its shift.
_FLOAT_FORMS = const(22)
_FORMS_OF_LANE = const(32)
_STEP_CELLS = const(1)
_FIRST_FORM_STEP = const(258)
_NO_CHANGE_FITS = const(32768)

_PROOF = const(8)
_REST = const(256)  # records between trials
_RECOVERY = const(1)  # record, which is told against an odd value or a segment's zeros


@micropython.viper
def reset_forms(work: ptr16) -> object:
    for field in range(work[_LANES_END], work[_FIELDS_END], _FIELD_ENTRIES):
        work[field + _FIELD_FORM] = work[field + _FIELD_TRIAL] = 0
        work[field + _FIELD_WAIT] = _RECOVERY


@micropython.viper
def review_forms(window: ptr8, work: ptr16, pos: int, queued: int) -> int:
    """Give each field a form that fits the record at `pos`. Return the queue's end."""
    for field in range(work[_LANES_END], work[_FIELDS_END], _FIELD_ENTRIES):
        form = former = work[field + _FIELD_FORM]
        if work[field + _FIELD_TRIAL] or not work[field + _FIELD_WAIT]:
            form = int(_tried(window, work, pos, field))
        else:
            work[field + _FIELD_WAIT] -= 1
        if not form:
            continue
        lane = work[field + _FIELD_LANE]
        change = int(_change_under(window, pos, work[_RECORD_SIZE], work[lane + _LANE_SHAPE], form))
        if change == _NO_CHANGE_FITS:
            form = work[field + _FIELD_TRIAL] = 0
            work[field + _FIELD_WAIT] = _RECOVERY
        else:
            work[field + _FIELD_CHANGE] = change + _SIGNED_ZERO
        if form != former:
            work[field + _FIELD_FORM] = form
            work[field + _FIELD_IS_DENSE] = 0
            lane_number = (lane - _LANES_AT) // _LANE_ENTRIES
            work[queued + _NUMBER_CELLS] = _STEP_CELLS
            work[queued + _NUMBER_VALUE] = _FIRST_FORM_STEP + _FORMS_OF_LANE * lane_number + form
            queued += _NUMBER_ENTRIES
    return queued


@micropython.viper
def _tried(window: ptr8, work: ptr16, pos: int, field: int) -> int:
    """Begin a field's trial, or take it a record further. Return the field's form, new or old."""
    form = work[field + _FIELD_FORM]
    shape = work[work[field + _FIELD_LANE] + _LANE_SHAPE]
    trial = work[field + _FIELD_TRIAL]
    wait = work[field + _FIELD_WAIT]
    if not trial:
        width = (shape >> _WIDTH_SHIFT) & _WIDTH_MASK
        trial = (_FLOAT_FORMS if shape & _MAY_REPEAT else 2 * width) - 1
        wait = _PROOF

    # Lower the trial until it fits. An echo gains nothing over the same shift without one.
    to_beat = form if shape & _MAY_REPEAT else form | _ECHO
    while trial > to_beat:
        change = int(_change_under(window, pos, work[_RECORD_SIZE], shape, trial))
        if change != _NO_CHANGE_FITS:
            wait -= 1 if change else 0
            break
        trial -= 1
        wait = _PROOF

    if not wait:
        form = trial
    is_over = wait == 0 or trial <= to_beat
    work[field + _FIELD_TRIAL] = 0 if is_over else trial
    work[field + _FIELD_WAIT] = _REST if is_over else wait
    return form


@micropython.viper
def _change_under(window: ptr8, pos: int, size: int, shape: int, form: int) -> int:
    """Return _NO_CHANGE_FITS if a field breaks the form; or else a float's change of reading.

    For an integer, that is just whether its first lane has changed.
    """
    here = pos + (shape >> _OFFSET_SHIFT)
    if shape & _MAY_REPEAT:
        return int(reading_change(window, here, size, shape, form))
    width = (shape >> _WIDTH_SHIFT) & _WIDTH_MASK
    bits = window[here]
    past = window[here - size]
    if width > 8:
        high = here - 1 if shape & _BIG_ENDIAN else here + 1
        bits |= window[high] << 8
        past |= window[high - size] << 8
    shift = (form >> 1) & 15
    low = bits & ((1 << shift) - 1)
    expected = (bits - low) >> (width - shift) if form & _ECHO else past & ((1 << shift) - 1)
    return int(bits != past) if low == expected else _NO_CHANGE_FITS
