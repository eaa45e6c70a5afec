"""Which files are a log's: `path`, then `path.000001` and so on, and `path.journal`."""

from .. import ON_BOARD, os

if not ON_BOARD:
    from ..port import Any, const

JOURNAL = const(-1)  # in place of a part's number


def absolute(path: str) -> str:
    """Return the one name of a log, however its path is spelt."""
    if type(path) is not str:
        raise TypeError("path must be a str")
    if not ON_BOARD:
        return os.path.abspath(path).replace(os.sep, "/")
    names: Any = []
    for name in (path if path[:1] == "/" else os.getcwd() + "/" + path).split("/"):
        if name == "..":
            del names[-1:]
        elif name not in ("", "."):
            names.append(name)
    return "/" + "/".join(names)


def part_name(path: str, number: int) -> str:
    if number == JOURNAL:
        return path + ".journal"
    return "%s.%06d" % (path, number) if number else path


def size_of(name: str) -> int:
    """Return a file's size, or -1 if there is none."""
    try:
        return os.stat(name)[6]
    except OSError as error:
        if error.errno != 2:  # ENOENT
            raise
        return -1


def _listed(path: str) -> Any:
    """Yield the names in a path's folder that begin as its own does, in any case."""
    cut = path.rfind("/") + 1
    ours = path[cut:].lower()
    for found in os.ilistdir(path[: cut - 1] or "/"):
        if found[0].lower().startswith(ours):
            yield path[:cut] + found[0]


def files(path: str) -> Any:
    """Yield the number and size of each of a log's files, in no order and in constant memory."""
    for name in _listed(path):
        ending = name[len(path) + 1 :]
        number = int(ending) if ending.isdigit() else JOURNAL if ending else 0
        ours = part_name(path, number)
        if name == ours or name.lower() == ours.lower() and ignores_case(name):
            yield number, size_of(ours)


def ignores_case(name: str) -> bool:
    """Tell whether a file is found however it is spelt, as on FAT."""
    cut = name.rfind("/") + 1
    spellings = name[cut:].upper(), name[cut:].lower()
    return min(size_of(name[:cut] + spelling) for spelling in spellings) >= 0 and 1 == sum(
        other.lower() == name.lower() for other in _listed(name)
    )


def same_log(path: str, other: str) -> bool:
    """Tell whether two paths that differ only in case lead to one log."""
    try:
        for number, _ in files(path):
            return ignores_case(part_name(other, number))
    except OSError:
        pass
    return False
