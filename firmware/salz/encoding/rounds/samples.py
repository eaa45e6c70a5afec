"""Drives the kernels of samples. encoder.py describes `run`, and formats/samples.py `work`.

A batch of records goes through the queue in three passes. `find` queues each field's form and
each lane's change, `predict` turns the changes into residues, and `encode` codes those.
"""

from ...runtime.port import const, micropython, ptr8, ptr16, ptr32
from ..coders.residues import encode, reset_coder
from ..finders.forms import reset_forms
from ..finders.guesses import predict, reset_guesses
from ..finders.samples import find, reset_history

_POS = const(0)
_STOP = const(2)
_COUNT = const(4)
_NEXT = const(5)
_FILL = const(7)
_BEGAN = const(14)
_SPAN = const(19)
_FULL = const(252)


@micropython.viper
def run(
    window: ptr8, no_index: ptr16, work: ptr16, model: ptr16, state: ptr32, out: ptr8
) -> object:
    base = 0
    if not state[_BEGAN]:
        state[base + _BEGAN] = 1
        reset_history(window, work, state)
        reset_forms(work)
        reset_guesses(work)
        reset_coder(work, model, state)
    while state[_FILL] <= _FULL:
        if state[_NEXT] == state[_COUNT]:
            if state[_POS] >= state[_STOP]:
                break
            find(window, work, state)
            predict(work, state[_COUNT])
        encode(state[_SPAN], work, model, state, out)
