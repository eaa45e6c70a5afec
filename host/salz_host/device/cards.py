"""Keeps a card within reach. A soft reset unmounts it, and only boot.py runs again after that."""

import contextlib
import re

from .link import Link, RemoteError

_ROOM = 24_000  # bytes of heap that a visit needs
# A card goes before its mount point. A call that begins with a path is salz.mount.
_MOUNT = re.compile(
    rb"""(?:\b(?:u?os|vfs)\.|(?<![\w.])(?<!def ))mount\((?!["'])(?:.*?["'](/[^"']*)["'])?"""
)
_IMPORT = re.compile(rb"(?:from (\w+) import|import ([\w, ]+))")
_ANYWHERE = ""  # in place of a mount point that a program does not spell out


class Cards:
    """What is mounted on a board whose program was just stopped, and what its main.py mounts."""

    def __init__(self, link: Link) -> None:
        self._link = link
        self._points: set[str] = set()
        self._held = False

    def hold(self) -> bool:
        """Hold the program still, if a reset would lose a card. Tell whether it is held."""
        with contextlib.suppress(RemoteError):  # as when the program has filled the heap
            self._link.load("mounts")
            self._points = set(self._link.call("_mounts"))
            # A pyboard's firmware mounts /flash, and the card in its own slot too.
            if self._points and "/flash" not in self._points:
                self._link.load("cards")
                self._link.call("_cards.go_home")
                if self._points - self._mounted_by("boot"):
                    self._held = True  # even a hold that fails half-way must be released
                    self._held = self._link.call("_cards.hold", _ROOM)
                    return self._held
        return False

    def release(self) -> None:
        if self._held:
            self._held = False
            with contextlib.suppress(RemoteError):  # a reset has released it
                self._link.call("_cards.release")

    def unreached(self, mounts: list[str]) -> list[str]:
        """Return a message for each card that should be among `mounts`, and is not."""
        remedy = "mount the card in boot.py, where it outlasts a reset"
        messages = [
            f"the card at {point} was not read: a soft reset lost its mount. That cannot be put "
            f"off if the program has threads or little free memory, so {remedy}"
            for point in sorted(self._points - set(mounts))
        ]
        self._link.load("cards")
        expected = self._mounted_by("main") - self._points - set(mounts)
        if mounts or self._points:
            expected.discard(_ANYWHERE)
        return messages + [
            f"main.py mounts {point or 'a card'}, which is not mounted now, and was not read. "
            f"Check the card and try again while main.py runs, or {remedy}"
            for point in sorted(expected)
        ]

    def _mounted_by(self, program: str) -> set[str]:
        """Return the mount points that a program names, or a module beside it that it imports."""
        lines = self._link.call("_cards.lines", f"{program}.py")
        for found in filter(None, map(_IMPORT.match, list(lines))):
            for module in (found[1] or found[2]).decode().split(","):
                lines += self._link.call("_cards.lines", f"{module.strip().partition(' ')[0]}.py")
        points = [(found[1] or b"").decode() for found in map(_MOUNT.search, lines) if found]
        return {point.rstrip("/") for point in points if point != "/"}
