"""What the commands that fetch logs from a board share."""

import contextlib
from collections.abc import Iterator

from ..archive import locked
from ..device.files import BoardFiles, FileError
from ..device.link import Link
from ..device.remote_logs import RemoteLog, find
from ..device.search import search
from .terminal import UNUSABLE, tell


@contextlib.contextmanager
def alone_in(folder: str) -> Iterator[None]:
    """Keep other runs out of a folder. It is taken first, so that a board logs while it waits."""
    with locked(folder, lambda: tell(f"Waiting for another salz that writes to {folder}.")):
        yield


class Finder:
    """Finds logs, and names all that is out of reach. `status` is then the exit status."""

    def __init__(self, link: Link) -> None:
        self._link = link
        self.board = BoardFiles(link)
        self.status = 0

    def named(self, remotes: tuple[str, ...]) -> list[RemoteLog]:
        found = {}
        for remote in remotes:
            try:
                log = find(self.board, remote)
                found[log.path] = log
            except FileError as error:
                self._fail(error)
        if self.status:
            self._look_for_cards()
        return list(found.values())

    def below(self, folder: str | None) -> list[RemoteLog]:
        found = []
        try:
            found = search(self.board, folder, self._fail)
        except FileError as error:
            self._fail(error)
        if self.board.absolute(folder) == self.board.top or not found:
            self._look_for_cards()
        return found

    def _look_for_cards(self) -> None:
        for message in self._link.unreached_cards(self.board.mounts):
            self._fail(message)

    def _fail(self, problem: object) -> None:
        tell(f"salz: {problem}")
        self.status = UNUSABLE
