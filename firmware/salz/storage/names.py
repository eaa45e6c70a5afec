"""The names of a log's files: `path`, then `path.000001` and so on, and `path.journal`."""

from ..runtime.port import ON_BOARD, os


def absolute(path: str) -> str:
    """Return the one name of a log, however its path is spelt."""
    if type(path) is not str:
        raise TypeError("path must be a str")
    if not ON_BOARD:
        return str(os.path.abspath(path).replace(os.sep, "/"))
    if not path.startswith("/"):
        path = os.getcwd() + "/" + path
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
