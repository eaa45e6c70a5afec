"""Counts the flash that files take on a board, and what is free there."""

from collections.abc import Iterable, Mapping

from .link import Link

_FOLDER_BLOCKS = 4  # littlefs gives a folder two, and statvfs counts them twice


class Flash:
    """The filesystem that holds `path`, as it is now. The install agent must be loaded."""

    def __init__(self, link: Link, path: str) -> None:
        self._block, _, _, _, blocks = link.call("os.statvfs", path)[:5]
        self.free: int = blocks * self._block
        self.folder: int = _FOLDER_BLOCKS * self._block
        # littlefs keeps a file of up to this size in its folder's blocks.
        self._inline = 512 if link.evaluate("sys.platform") == "rp2" else 128

    def for_files(self, sizes: Iterable[int]) -> int:
        return sum(_in_blocks(size, self._block) for size in sizes if size > self._inline)

    def for_folder(self, sizes: Mapping[str, int]) -> int:
        """Return the bytes that a folder takes, given the size of each file by its path in it."""
        return self.for_files(sizes.values()) + self.folder * (1 + len(folders_of(sizes)))


def _in_blocks(size: int, block: int) -> int:
    """Block n of a littlefs file begins with a pointer for each power of two that divides n."""
    count, room = 1, block
    while room < size:
        room += block - 4 * (count & -count).bit_length()
        count += 1
    return count * block


def folders_of(paths: Iterable[str]) -> list[str]:
    """Return the folders that these paths pass through, the outer ones first."""
    return sorted({path[:at] for path in paths for at, letter in enumerate(path) if letter == "/"})


def in_kib(size: int) -> str:
    return f"{size / 1024:,.0f} KiB"
