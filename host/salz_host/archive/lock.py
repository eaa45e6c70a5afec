"""Lets one run at a time write to a folder."""

import contextlib
import os
from collections.abc import Callable, Iterator

_NAME = ".salz.lock"


@contextlib.contextmanager
def locked(folder: str, on_wait: Callable[[], object]) -> Iterator[None]:
    """Hold a folder's lock. If another run has it, call `on_wait`, and wait.

    The operating system holds the lock, so it ends with the process. The file alone locks nothing.
    """
    import filelock  # it takes as long to import as the rest of a command

    os.stat(folder)  # raises if there is none, where filelock would make it
    path = os.path.join(folder, _NAME)
    lock = filelock.FileLock(path)
    try:
        lock.acquire(timeout=0)
    except filelock.Timeout:
        on_wait()
        lock.acquire()
    try:
        yield
    finally:
        # On Windows, filelock removes the file. Elsewhere that is safe only before the release:
        # a run that was waiting then sees that its file is gone, and makes another.
        if os.name != "nt":
            with contextlib.suppress(OSError):
                os.remove(path)
        lock.release()
