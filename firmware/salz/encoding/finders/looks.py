"""Says when a look for a number's better reference is due. fields.py describes `work`.

Most logs have none, and a look takes time. So each column counts its looks that have found nothing
since one last did. Past _PATIENCE of those, each doubles the changes that the column lets go by.
"""

from ...runtime.port import const, micropython, ptr8, ptr32

_RAW = const(29)

_DISTANCE = const(4)
_COLUMN = const(6)
_LINE = const(7)
_PREVIOUS = const(8)
_TOTAL = const(9)
_MAY_LOOK = const(54)

# Bytes of `work`, one for each column.
_FAILURES = const(220)  # its looks in vain
_WAITS = const(236)  # the changes that it has yet to let go by
_COLUMN_COUNT = const(16)

_PATIENCE = const(16)
_FIRST_FAILURES = const(19)  # so a log that gains nothing soon looks seldom
_MOST_FAILURES = const(24)  # which makes a wait of 255


@micropython.viper
def begin_looks(work: ptr32, state: ptr32) -> object:
    """Packets take no looks. Both ends compress the primer, so its choices must never change."""
    counts = ptr8(work)
    base = 0
    work[base + _MAY_LOOK] = 0 if state[_RAW] else 1
    for column in range(_COLUMN_COUNT):
        counts[_FAILURES + column] = _FIRST_FAILURES


@micropython.viper
def is_look_due(work: ptr32) -> int:
    """Count a change of this column's number, and return 1 if it is to have a look."""
    counts = ptr8(work)
    base = 0
    if not work[base + _MAY_LOOK]:
        return 0
    wait = counts[_WAITS + work[_COLUMN]]
    if not wait or int(is_adrift(work)):
        return 1
    counts[_WAITS + work[_COLUMN]] = wait - 1
    return 0


@micropython.viper
def is_adrift(work: ptr32) -> int:
    """Return 1 if a row begins, and its reference is in the midst of the one before."""
    return int(work[_TOTAL] == work[_LINE] and work[_DISTANCE] < work[_LINE] - work[_PREVIOUS])


@micropython.viper
def doubt(work: ptr32) -> int:
    """Return the bits that a jump costs in this column for being rare there."""
    counts = ptr8(work)
    return counts[_FAILURES + work[_COLUMN]]


@micropython.viper
def note_look(work: ptr32, has_paid: bool) -> object:
    """Count a look in this column, and set its wait for the next."""
    counts = ptr8(work)
    column = work[_COLUMN]
    failures = counts[_FAILURES + column]
    if has_paid:
        failures = 0
    elif failures < _MOST_FAILURES:
        failures += 1
    counts[_FAILURES + column] = failures
    counts[_WAITS + column] = (1 << (failures - _PATIENCE)) - 1 if failures > _PATIENCE else 0
