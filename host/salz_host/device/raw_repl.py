"""Runs code at a board's raw REPL, though Timers and threads may be printing.

Code travels in raw-paste mode, where the board grants each 128-byte window, so its input ring
cannot overflow. Answers come back in the frames of agents/answer.py.
"""

import ast
import re
import time
import zlib
from typing import Any

from .console import Console
from .link import BoardError, RemoteError

_FRAME = rb"\x1e([0-9a-f]{8})(([0-9a-f]+),([0-9a-f]+),([^\x1e\x1f]*))\x1f"
_SIGN_OF_LIFE = b"\x1f"  # it ends each frame, and an agent prints it during long work
_REBOOT = (
    rb"soft reboot\r\n|rst:0x[0-9a-f]+ \(.*\r\n|for more information\.\r\n"  # no frame has CR LF
)
_PASTE_SECONDS = 10


class RebootError(BoardError):
    """The board has started afresh, by a watchdog, a brown-out or its button."""


class RawRepl:
    def __init__(self, console: Console) -> None:
        self._console = console
        self._calls = 0

    def execute(self, code: str, patience: float) -> bytes:
        """Return all that the board printed meanwhile. It has `patience` seconds to show life."""
        self._paste(code.encode())
        output = self._until(b"\x04", patience)
        failure = self._until(b"\x04", _PASTE_SECONDS)
        self._until(b">", _PASTE_SECONDS)
        if named := re.findall(rb"(?m)^\w+(?:Error|Interrupt|Exception)\b.*", failure):
            raise RemoteError(named[-1].decode(errors="replace"))
        return output

    def evaluate(self, expression: str, patience: float) -> Any:
        """Return an expression's value. Frames that other output spoilt are asked for again."""
        self._calls += 1
        pieces: dict[int, bytes] = {}
        total = self._collect(f"_call({self._calls}, lambda: {expression})", pieces, patience)
        size = 1024
        fruitless = 0
        while missing := _missing(pieces, total):
            size = max(size // 4, 8)
            before = len(pieces)
            asks = (f"_send({self._calls},{start},{end},{size})" for start, end in missing[:20])
            total = self._collect("\n".join(asks), pieces, _PASTE_SECONDS) or total
            fruitless = fruitless + 1 if len(pieces) == before else 0
            if fruitless > 20:
                raise BoardError("the board prints so much that no answer gets through")
        text = b"".join(pieces[at] for at in sorted(pieces)).decode(errors="surrogateescape")
        value = ast.literal_eval(text[1:])
        if text[0] == "!":
            raise RemoteError(value)
        return value

    def _collect(self, code: str, pieces: dict[int, bytes], patience: float) -> int:
        """Add the sound frames that `code` sends. Return the answer's size, if any gave it."""
        total = 0
        for check, body, size, at, piece in re.findall(_FRAME, self.execute(code, patience)):
            if zlib.crc32(body, self._calls) == int(check, 16):
                pieces[int(at, 16)] = piece
                total = int(size, 16)
        return total

    def _paste(self, code: bytes) -> None:
        console = self._console
        console.write(b"\x05A\x01")
        self._until(b"R\x01", _PASTE_SECONDS)
        granted = console.wait(rb"(.[\x00-\x08])\x01", _PASTE_SECONDS)
        if not granted:
            raise self._silence()
        window = int.from_bytes(granted[1], "little")
        for start in range(0, len(code), window):
            if start >= 2 * window:
                # The board ends the paste early if it cannot go on, as on a syntax error.
                if self._until(b"[\x01\x04]", _PASTE_SECONDS, keep=True).endswith(b"\x04"):
                    console.write(b"\x04")
                    return
            console.write(code[start : start + window])
        console.write(b"\x04")
        self._until(b"\x04", 6 * _PASTE_SECONDS)

    def _until(self, mark: bytes, patience: float, keep: bool = False) -> bytes:
        console = self._console
        deadline = time.monotonic() + patience
        checked = 0
        while not (found := console.take(mark)):
            if len(console.heard) > checked:
                if _SIGN_OF_LIFE in console.heard[checked:]:
                    deadline = time.monotonic() + patience
                if re.search(_REBOOT, console.heard[max(checked - 60, 0) :]):
                    raise RebootError("the board restarted in the middle: try again")
                checked = len(console.heard)
            if time.monotonic() > deadline:
                raise self._silence()
            console.listen()
        return found.string[: found.end() if keep else found.start()]

    def _silence(self) -> BoardError:
        return BoardError(
            f"the board on {self._console.port} stopped answering: it may have restarted, "
            "as a watchdog would make it. Try again"
        )


def _missing(pieces: dict[int, bytes], total: int) -> list[tuple[int, int]]:
    holes = []
    end = 0
    for at in [*sorted(pieces), total or 8]:
        if at > end:
            holes.append((end, at))
        end = at + len(pieces.get(at, b""))
    return holes
