"""Which Log has each path. Opening a log closes an earlier one of the same path.

A log that holds records is kept in `opened`, so that they can be stored whatever becomes of it.
Once they are, it leaves, and is freed like a file if the program drops it. It then cannot be
reached to be closed. So it keeps a token, and finds out for itself that the path has a newer one.
"""

from ..runtime.port import TYPE_CHECKING, const
from . import disk

if TYPE_CHECKING:
    from ..log import Log

_MOST_CLAIMS = const(32)

opened: "dict[str, Log]" = {}
claims: "dict[str, object]" = {}  # the newest log's token. Those of idle logs may be forgotten.


def spellings(path: str) -> "list[str]":
    """Return a path, and the other ways in which the same log was claimed."""
    others = [other for other in claims if other != path and other.lower() == path.lower()]
    return [path] + others if others and disk.is_fat(path) else [path]


def claim(paths: "list[str]") -> object:
    """Return a new token for the first of a log's spellings, in place of any that they had."""
    if len(claims) >= _MOST_CLAIMS:
        for path in list(claims):
            if path not in opened:
                del claims[path]
    for path in paths:
        claims[path] = object()
    return claims[paths[0]]


def is_ousted(log: "Log", path: str, token: object) -> bool:
    """Tell whether an idle log has been closed by the opening of another."""
    return opened.get(path) is not log and claims.get(path, token) is not token


def release(path: str) -> None:
    """Have a log that is open on a path store what it holds, and find its files anew next time.

    Call it inside the turn, before the files are changed by other means.
    """
    for spelling in spellings(path):
        if spelling in opened:
            opened[spelling].settle()
        claims.pop(spelling, None)
