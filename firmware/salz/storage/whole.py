"""salz.size and salz.remove, which treat a log's files as one thing. See docs/logging.md."""

from ..runtime.stack import TO_IMPORT, check_stack
from . import disk
from .names import mounted, stored
from .snapshot import Snapshot, snapshot_of
from .spans import size_of_log
from .turn import turn


def size(path: str) -> int:
    """Return the bytes that a reader would give."""
    check_stack(TO_IMPORT)
    path = stored(path)
    return turn.run(lambda: size_of_log(_of_a_log(snapshot_of(path))))


def remove(path: str, before: "str | None" = None) -> None:
    """Delete a log, or only those of its parts that lie wholly before a bookmark."""
    check_stack(TO_IMPORT)
    turn.refuse_a_callback()
    from .removal import remove_log

    path = stored(path)

    def remove_it() -> None:
        for mount in mounted.values():
            mount.forget(path)
        remove_log(path, before)

    turn.run(remove_it)


def _of_a_log(snapshot: Snapshot) -> Snapshot:
    if not snapshot.is_log:
        raise OSError(disk.ENOENT, "there is no log %s, but only plain text" % snapshot.path)
    return snapshot
