"""Decodes the samples format, as "A block" in docs/format.md has it. decoder.py describes `work`.

A record is read first, which can pause after any lane for more input. Then `predict` turns its
residues into changes, and `_add_record` those into bytes. It is written after _POS, and joins the
data when it is whole.

The lanes follow the model in `work`, and like it they have entries of 16 bits. No entry may be
negative. So a change, a residue or a weight is stored plus _SIGNED_ZERO.
"""

from ...encoding.layouts import Layout
from ...runtime.port import const, micropython, ptr8, ptr16, ptr32
from .guesses import predict, reset_guesses
from .ranges import begin
from .readings import add_reading
from .repeats import read_how
from .residues import read_count, read_residues

FRESH = 2048 << 4
MARGIN = 100
OVERSHOOT = 2

_POS = const(0)
_READ = const(1)
_STOP = const(2)
_INTO = const(4)  # bytes of a record that came before a flush
_ENOUGH = const(11)
_RECORD_SIZE = const(13)
_LANES_END = const(14)
_FAULT = const(15)
_RECORDS_KEPT = const(16)  # the format's `depth`
_SPAN = const(19)
_FIRST_LANE = const(21)
_FORMAT_VERSION = const(22)
_NEXT_LANE = const(24)  # to be read, or 0 between records
_HAS_BEGUN = const(26)

_CUT_RECORD = const(7)

# Entries of a lane. guesses.py, repeats.py and residues.py have the others.
_LANE_SHAPE = const(0)
_LANE_OWN = const(1)  # its latest change
_LANE_ZEROS = const(12)  # its cells in the model, which those of its field's `hows` come before
_LANE_IS_WRITTEN = const(13)  # in this record, as its field repeats or is a float with a form
_LANE_FORMS = const(14)  # how many its field has, if it is the first lane
_LANE_FORM = const(15)
_LANE_ROOM = const(16)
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
_FIRST_FORM_STEP = const(258)
_FORMS_OF_LANE = const(32)
_ECHO = const(1)  # the lowest bit of an integer's form. The others are its shift.


def settings(layout: Layout, version: int, depth: int, at: int) -> "dict[int, int]":
    """Return what the cells of `work` start as, with the lanes from cell `at` on."""
    cells = {_RECORD_SIZE: layout.size, _RECORDS_KEPT: depth, _FORMAT_VERSION: version}
    lane = cells[_FIRST_LANE] = 2 * at
    for shape in layout.lanes:
        cells[(lane + _LANE_SHAPE) // 2] = shape  # an even entry is the low half of a cell
        lane += _LANE_ROOM
    cells[_LANES_END] = lane
    if version > 2:
        for number, forms in layout.forms:
            cells[at + (_LANE_ROOM * number + _LANE_FORMS) // 2] = forms
    return cells


@micropython.viper
def decode(window: ptr8, work: ptr32) -> int:
    """Each turn takes a step, and as much of its record as there is input for."""
    lanes = ptr16(work)
    base = 0
    if not work[_HAS_BEGUN]:
        work[base + _HAS_BEGUN] = 1
        _give_cells(work)
        reset_guesses(work)
    while work[_POS] < work[_STOP] and work[_READ] <= work[_ENOUGH] and not work[_FAULT]:
        if not work[_SPAN]:
            begin(work)

        # Between records, read a step.
        lane = work[_NEXT_LANE]
        if not lane:
            step = int(read_count(work, _CUT_STEP_CELLS if work[_INTO] else _STEP_CELLS))
            if step == _NO_MORE_DATA:
                return 1
            if step >= _FIRST_FORM_STEP:
                _set_form(work, step - _FIRST_FORM_STEP)
                continue
            if step != _WHOLE_RECORD:
                _add_byte(window, work, step - _LEAST_BYTE)
                continue
            if work[_INTO]:
                work[base + _FAULT] = _CUT_RECORD
            lane = work[_FIRST_LANE]

        # Read the record's fields.
        while lane < work[_LANES_END] and work[_READ] <= work[_ENOUGH]:
            if lanes[lane + _LANE_SHAPE] & _MAY_REPEAT:
                lane = int(read_how(window, work, lane))
            elif lanes[lane + _LANE_IS_WRITTEN]:
                lane += _LANE_ROOM
            else:
                lane = int(read_residues(work, lane))
        if lane < work[_LANES_END]:
            work[base + _NEXT_LANE] = lane
        else:
            predict(work)
            _add_record(window, work)
            work[base + _NEXT_LANE] = 0
    return 0


@micropython.viper
def _give_cells(work: ptr32) -> object:
    """Share out the cells of the model that follow the segment's own."""
    lanes = ptr16(work)
    cells = _SEGMENT_CELLS
    for lane in range(work[_FIRST_LANE], work[_LANES_END], _LANE_ROOM):
        if lanes[lane + _LANE_SHAPE] & _MAY_REPEAT:
            cells += _CELLS_OF_COUNT
        lanes[lane + _LANE_ZEROS] = cells
        cells += _CELLS_OF_ZEROS


@micropython.viper
def _set_form(work: ptr32, number: int) -> object:
    lanes = ptr16(work)
    base = 0
    lane = work[_FIRST_LANE] + number // _FORMS_OF_LANE * _LANE_ROOM
    form = number % _FORMS_OF_LANE
    if work[_INTO] or lane >= work[_LANES_END] or form >= lanes[lane + _LANE_FORMS]:
        work[base + _FAULT] = _CUT_RECORD
    else:
        lanes[lane + _LANE_FORM] = form


@micropython.viper
def _add_record(window: ptr8, work: ptr32) -> object:
    """Write each lane as its bits in the last record, plus its change."""
    lanes = ptr16(work)
    pos = work[_POS]
    size = work[_RECORD_SIZE]
    base = shift = carry = 0
    for lane in range(work[_FIRST_LANE], work[_LANES_END], _LANE_ROOM):
        if lanes[lane + _LANE_IS_WRITTEN]:
            continue
        shape = lanes[lane + _LANE_SHAPE]
        change = lanes[lane + _LANE_OWN] - _SIGNED_ZERO
        here = pos + (shape >> _OFFSET_SHIFT)
        width = (shape >> _WIDTH_SHIFT) & _WIDTH_MASK
        form = lanes[lane + _LANE_FORM]
        if not shape & _GOES_ON:
            if form and shape & _MAY_REPEAT:
                add_reading(window, work, shape, form, change)
                continue
            carry = 0
            shift = (form >> 1) & 15
        if width > 8:
            high = here - 1 if shape & _BIG_ENDIAN else here + 1
            total = ((window[high - size] << 8) | window[here - size]) + carry + (change << shift)
            carry = total >> 16
            if form & _ECHO:
                total = int(_echoed(total, width, shift))
            window[high] = (total >> 8) & 255
            window[here] = total & 255
        elif width == 8:
            total = window[here - size] + carry + (change << shift)
            if form & _ECHO:
                total = int(_echoed(total, width, shift))
            window[here] = total & 255
        else:  # a sign, which takes the top bit of the lane before
            total = (window[here - size] >> 7) + carry + change
            window[here] = (window[here] & 127) | ((total & 1) << 7)
    work[base + _POS] = pos + size


@micropython.viper
def _echoed(total: int, width: int, shift: int) -> int:
    """Return a lane's bits, with so many of the highest in the place of the lowest."""
    high = total & ((1 << width) - (1 << shift))
    return high | (high >> (width - shift))


@micropython.viper
def _add_byte(window: ptr8, work: ptr32, byte: int) -> object:
    """Add a byte of a record that a flush has cut."""
    base = 0
    window[work[_POS]] = byte
    work[base + _POS] = work[_POS] + 1
    work[base + _INTO] = (work[_INTO] + 1) % work[_RECORD_SIZE]
