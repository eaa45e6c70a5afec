"""Looks in the last records for a float's value, or for its step. It serves samples.py.

A float that was rounded, or scaled from an integer, has few values and fewer steps, though their
low bits look like noise.
"""

from ...runtime.port import const, micropython, ptr8, ptr32

_RECORD_SIZE = const(13)
_HISTORY = const(16)  # records of history

_PLAIN = const(31)
_VALUE_CELLS = const(13)
_STRIDE_CELLS = const(19)
_SLIP_CELLS = const(25)

# How the field is told.
_UNCHANGED = const(0)
_BY_LANES = const(1)
_BY_VALUE = const(2)
_BY_STEP = const(3)  # or 4, by that step backwards


@micropython.viper
def repeat(window: ptr8, work: ptr32, place: int, given: int) -> int:
    """Queue how the field is told. Return the queue's end << 3 | the lanes that are not needed.

    `place` is its first lane << 12 | the queue's end, and `given` is where its lowest byte is
    << 11 | its cells. Each try is whether the field is its last value, plus the one at `plus`,
    less the one at `minus`, plus a small `slip`.
    """
    about = work[place >> 12]
    here = given >> 11
    size = work[_RECORD_SIZE]
    last = here - size
    way = (about >> 9 & 3) - 1
    end = (about >> 20 & 15) * way
    change = window[here] - window[last] + 2
    how = _BY_VALUE
    back = found = slip = 0
    while not found:
        # Take the next try: each value, and then each step both ways.
        if how == _BY_STEP:
            how += 1
        else:
            back += 1
            if how > _BY_VALUE or back > work[_HISTORY]:
                back = back if how > _BY_VALUE else 1
                how = _BY_STEP
                if back >= work[_HISTORY]:
                    break
        plus = here - back * size
        minus = last if how == _BY_VALUE else plus - size
        if how > _BY_STEP:
            plus = minus
            minus += size
        slip = (change - window[plus] + window[minus] & 255) - 2
        if slip <= 2 and (not slip or how != _BY_VALUE):
            total = slip << 8
            at = 0
            while not found:
                total = (total >> 8) + window[last + at] + window[plus + at] - window[minus + at]
                if total & 255 != window[here + at]:
                    break
                at += way
                found = 1 if at == end else 0

    if not found:
        how = _BY_LANES
    elif how == _BY_VALUE and back == 1:
        how = _UNCHANGED
    queued = place & 4095
    work[queued] = how << 16 | (given & 2047) << 5 | _PLAIN
    queued += 1
    if how == _BY_VALUE:
        work[queued] = back - 2 << 16 | (_VALUE_CELLS << 5 | _PLAIN)
        queued += 1
    elif how >= _BY_STEP:
        work[queued] = back - 1 << 16 | (_STRIDE_CELLS << 5 | _PLAIN)
        slip = slip + slip - 1 if slip > 0 else 0 - slip - slip
        work[queued + 1] = slip << 16 | (_SLIP_CELLS << 5 | _PLAIN)
        queued += 2
    return queued << 3 | found * (about >> 24)
