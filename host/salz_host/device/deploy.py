"""Installs the firmware on a board, so that `import salz` works wherever that is cut short.

The new package is put together in /lib/salz.new/salz, and then takes the old one's place. That
takes two renames. Between them a board finds /lib/salz.py, which leads it to the new package.
"""

import base64
import binascii
import contextlib
import posixpath
from collections.abc import Callable

from .link import BoardError, Link, RemoteError

_PIECE = 1536
_FULL = "the board's flash is full: free some room and try again"
_SIGNPOST = """\
# Left by a `salz deploy` that was cut short. The next one removes it.
import sys
sys.path.insert(0, {staging!r})
del sys.modules["salz"]
import salz
sys.path.pop(0)
__path__ = salz.__path__
def __getattr__(name):
    return getattr(salz, name)
"""


class Installation:
    """Looks at the board, and raises BoardError if `modules` cannot become its salz package."""

    def __init__(self, link: Link, modules: dict[str, bytes]) -> None:
        self._link = link
        self._modules = modules
        link.load("install")
        with link.brisk():
            library, hiding = link.call("library")
            self.folder = library + "/salz"
            if hiding:
                raise BoardError(f"{hiding[0]} on the board hides {self.folder}: remove it")
            self._finish_swap()
            found = link.call("checksums", self.folder)
        self._wanted = {name: binascii.crc32(content) for name, content in modules.items()}
        self._is_current = found == self._wanted
        self.changed = [name for name in modules if found.get(name) != self._wanted[name]]
        self.size = sum(len(modules[name]) for name in self.changed)

    def check_room(self, more: int = 0) -> None:
        """The old package stays until the new one is whole."""
        block, _, _, _, free = self._link.call("os.statvfs", posixpath.dirname(self.folder))[:5]
        sizes = [] if self._is_current else map(len, self._modules.values())
        # littlefs keeps a small file in its folder's blocks.
        needed = sum(-(-size // block) for size in [*sizes, more] if size > block // 8)
        if needed > free:
            raise BoardError(f"{_FULL} ({(needed - free) * block:,} bytes more)")

    def carry_out(self, progress: Callable[[int], object]) -> None:
        if self._is_current:
            return
        link = self._link
        try:
            with link.brisk():
                self._stage(progress)
                # Each change to /lib slows every later import, so a first install makes few.
                if replacing := link.call("mode", self.folder):
                    signpost = _SIGNPOST.format(staging=self.folder + ".new")
                    put_whole(link, self.folder + ".py", signpost.encode())
        except RemoteError as error:
            with contextlib.suppress(RemoteError):
                link.run("files and files.pop().close()")
            link.call("remove", self.folder + ".new")
            if error.kind == "OSError" and ("28" in error.line or "ENOSPC" in error.line):
                raise BoardError(_FULL) from None
            raise
        with link.brisk():
            if replacing:
                link.call("os.rename", self.folder, self.folder + ".old")
            else:
                link.call("os.rename", self.folder + ".new/salz", self.folder)
            self._finish_swap()

    def _stage(self, progress: Callable[[int], object]) -> None:
        link = self._link
        staging = self.folder + ".new/salz"
        inner = {f"{staging}/{up}" for name in self._modules for up in _folders_of(name)}
        for folder in [posixpath.dirname(staging), staging, *sorted(inner)]:
            link.call("make_folder", folder)
        # littlefs finds a folder's newest files soonest, and a wake from deep sleep reads these.
        for name in sorted(self._modules, key=lambda name: name.startswith(("log.", "__init__."))):
            path = f"{staging}/{name}"
            if name in self.changed:
                put(link, path, self._modules[name], progress)
            elif link.call("copy", f"{self.folder}/{name}", path) != self._wanted[name]:
                raise BoardError(f"{path} was damaged as the board copied it: try again")

    def _finish_swap(self) -> None:
        """Also finishes or clears away what an earlier deploy left."""
        link, folder = self._link, self.folder
        signpost = _SIGNPOST.format(staging=folder + ".new").encode()
        if link.call("mode", folder + ".py") and link.call(
            "checksum", folder + ".py"
        ) == binascii.crc32(signpost):
            if not link.call("mode", folder):
                link.call("os.rename", folder + ".new/salz", folder)
            link.call("remove", folder + ".py")
        for ending in ".new", ".old", ".py.new":
            link.call("remove", folder + ending)


def _folders_of(name: str) -> list[str]:
    return [name[:at] for at, letter in enumerate(name) if letter == "/"]


def install(link: Link, modules: dict[str, bytes], progress: Callable[[int], object]) -> str:
    """Make `modules` the board's salz package, and return its folder."""
    installation = Installation(link, modules)
    installation.carry_out(progress)
    link.reset()
    return str(installation.folder)


def check_import(link: Link, folder: str) -> None:
    """Import the logger, and raise BoardError if it is not the one in `folder`."""
    link.run("import sys\n[sys.modules.pop(n) for n in list(sys.modules) if n[:4] == 'salz']")
    found = link.call("imported_from")
    if not found.startswith(folder + "/"):
        raise BoardError(f"{found} on the board hides {folder}: remove it")
    link.run("import salz.log")


def changed_files(link: Link, program: dict[str, bytes], force: bool) -> dict[str, bytes]:
    """Return the files beside main.py that must be sent. The install agent must be loaded."""
    changed = {}
    for name, content in program.items():
        exists = link.call("mode", name)
        if not exists or link.call("checksum", name) != binascii.crc32(content):
            if exists and not force:
                raise BoardError(f"the board has another {name}: overwrite it with --force")
            changed[name] = content
    return changed


def put_whole(link: Link, path: str, content: bytes) -> None:
    put(link, path + ".new", content, lambda count: None)
    link.call("os.rename", path + ".new", path)


def put(link: Link, path: str, content: bytes, progress: Callable[[int], object]) -> None:
    """Write a file and read it back. The install agent must be loaded."""
    link.call("begin", path)
    for start in range(0, len(content), _PIECE):
        piece = content[start : start + _PIECE]
        link.call("extend", base64.b64encode(piece))
        progress(len(piece))
    if link.call("finish", path) != binascii.crc32(content):
        raise BoardError(f"{path} was damaged on its way to the board: check the cable")
