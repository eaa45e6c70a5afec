"""Stands in for `_thread` on a board that has no threads."""


def get_ident() -> int:
    return 1


class Lock:
    """Nobody ever waits for it, but a callback can ask whether it is held."""

    _held = False

    def acquire(self, wait: bool = True) -> bool:
        was_held, self._held = self._held, True
        return not was_held

    def release(self, *error: object) -> None:
        self._held = False

    def locked(self) -> bool:
        return self._held

    __enter__ = acquire
    __exit__ = release


allocate_lock = Lock
