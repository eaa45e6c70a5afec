"""Keeps Ctrl-C and callbacks out of a call that writes to an RP2's flash.

That port looks for them inside its block device, in the middle of littlefs. An exception there can
leave littlefs believing that blocks in use are free, so that the next write spoils some other file.
But it looks for neither while it runs a scheduled callback. So the call is made as one.
"""

import sys

from .port import TYPE_CHECKING, const, get_ident, micropython
from .stack import descend

if TYPE_CHECKING:
    from collections.abc import Callable

_MAIN_CORE = const(1)  # the only one that gets Ctrl-C
_TO_BE_CALLED = const(3)  # calls of Python that take as much stack
_TURNS = const(12)  # up to eight callbacks may be ahead in the queue


class _Shield:
    """For one call at a time."""

    def __init__(self) -> None:
        self._waiting: Callable[[], None] | None = None
        self._error: BaseException | None = None
        self._queued = False

    def around(self, function: "Callable[[], None]") -> "Callable[[], None]":
        """Return what to call in place of a function. Where no shield is needed, that is itself."""
        if sys.platform != "rp2" or get_ident() != _MAIN_CORE:
            return function

        def call() -> None:
            descend(_TO_BE_CALLED)  # a callback that cannot begin would stop the scheduler for good
            self._error = None
            try:
                self._waiting = function
                for _ in range(_TURNS):  # each turn lets one callback run
                    if self._waiting is None:
                        break
                    self._schedule()
                was_made = self._waiting is None
            finally:
                self._waiting = None
            if self._error:
                raise self._error
            if not was_made:  # this is inside a callback, where no other runs
                function()

        return call

    def _schedule(self) -> None:
        try:
            if not self._queued:
                micropython.schedule(self._run, None)
                self._queued = True
        except RuntimeError:
            pass  # the queue is full

    def _run(self, _: None) -> None:
        """A Ctrl-C that was already on its way is raised here, and must reach the caller too."""
        self._queued = False
        function = self._waiting
        try:
            if function and get_ident() == _MAIN_CORE:
                self._waiting = None
                function()
        except BaseException as error:
            self._waiting = None
            self._error = error


shielded = _Shield().around
