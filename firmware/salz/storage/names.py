"""The names of a log's files: `path`, then `path.000001` and so on, and `path.journal`."""

from ..runtime.port import ON_BOARD, TYPE_CHECKING, os

if TYPE_CHECKING:
    from ..mounts.mount import Mount

SUFFIX = ".salz"  # that a mount adds to a file's name

mounted: "dict[str, Mount]" = {}  # by mount point


def absolute(path: str) -> str:
    """Return the one name of a log, however its path is spelt."""
    if type(path) is not str:
        raise TypeError("path must be a str")
    if not ON_BOARD:
        return str(os.path.abspath(path).replace(os.sep, "/"))
    return normal(path if path.startswith("/") else os.getcwd() + "/" + path)


def stored(path: str) -> str:
    """Return the one name of a log, also if its path is in a mount. What waits there is stored."""
    path = absolute(path)
    for point, mount in mounted.items():
        if path.startswith(point + "/"):
            path = mount.log_at(path[len(point) :])
    for mount in mounted.values():
        mount.settle(path)
    return path


def normal(path: str) -> str:
    if "/." not in path and "//" not in path and not path.endswith("/"):
        return path
    names: list[str] = []
    for name in path.split("/"):
        if name == "..":
            del names[-1:]
        elif name not in ("", "."):
            names.append(name)
    return "/" + "/".join(names)


def folder_of(path: str) -> str:
    return path[: path.rfind("/")] or "/"


def part_name(path: str, number: int) -> str:
    return "%s.%06d" % (path, number) if number else path


def journal_name(path: str) -> str:
    return path + ".journal"


def witness_name(path: str) -> str:
    """This empty file exists only while part 0 is being replaced by its stub."""
    return path + ".000000"
