"""Counts the flash that files take on a board, and what is free there."""

from collections.abc import Iterable, Mapping

from .link import Link

_FOLDER_BLOCKS = 4  # littlefs gives a folder two, and statvfs counts them twice
_POINTERS = 8  # bytes of a littlefs block that lead to the others, on average


class Flash:
    """The filesystem that holds `path`, as it is now. The install agent must be loaded."""

    def __init__(self, link: Link, path: str) -> None:
        self._block, _, _, _, blocks = link.call("os.statvfs", path)[:5]
        self.free: int = blocks * self._block
        self.folder: int = _FOLDER_BLOCKS * self._block
        # littlefs keeps a file of up to this size in its folder's blocks.
        self._inline = 512 if link.evaluate("sys.platform") == "rp2" else 128

    def for_files(self, sizes: Iterable[int]) -> int:
        block: int = self._block
        return block * sum(-(-size // (block - _POINTERS)) for size in sizes if size > self._inline)

    def for_folder(self, sizes: Mapping[str, int]) -> int:
        """Return the bytes that a folder takes, given the size of each file by its path in it."""
        return self.for_files(sizes.values()) + self.folder * (1 + len(folders_of(sizes)))


def folders_of(paths: Iterable[str]) -> list[str]:
    """Return the folders that these paths pass through, the outer ones first."""
    return sorted({path[:at] for path in paths for at, letter in enumerate(path) if letter == "/"})


def in_kib(size: int) -> str:
    return f"{size / 1024:,.0f} KiB"
