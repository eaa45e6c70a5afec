"""A Link to a board: stops its program, closes its logs, and starts it again."""

import contextlib
import re
import time
from collections.abc import Callable
from typing import Any

from .cards import Cards
from .console import Console
from .link import BoardError, Link, RemoteError, agent_source
from .raw_repl import RawRepl, RebootError

_RAW = rb"raw REPL; CTRL-B to exit"
_PROMPT = rb">>> "
_ONLY_PROMPTS = rb"(?:\s|>>> |\.\.\. |=== )*"
_STOP_SECONDS = 10
_IN_A_LOG = rb'File "\S*salz[./]'
_PAUSES = (1, 2, 4, 8, 15)
_BOOT_SECONDS = 90


class SerialLink(Link):
    """Stops the board's program, and on closing starts it again or says that it has not."""

    def __init__(self, port: str, tell: Callable[[str], None], for_logs: bool = False) -> None:
        """A link `for_logs` keeps a card that the program has mounted, and so may not reset."""
        self._tell = tell
        self._cards = Cards(self)
        self.console = Console(port)
        self._repl = RawRepl(self.console)
        self._has_main = True  # until the board has said
        self._reached = self._rebooted = self._was_running = self._at_rest = False
        self._boot_seconds = 0.0
        self._watch_seconds = 0.0
        self.restart: bool | None = None  # start main.py on closing; None: if it was running
        self.traceback = ""  # of a main.py that `watch_main` watched
        try:
            self._take_over(for_logs)
            self._has_main = self.call("has_main")
        except BaseException:
            self.close()
            raise

    def run(self, code: str) -> bytes:
        return self._watched(self._repl.execute, code)

    def evaluate(self, expression: str) -> Any:
        return self._watched(self._repl.evaluate, expression)

    def reset(self) -> None:
        self._was_running |= self._soft_reset()
        self.run("_visited = True")

    def unreached_cards(self, mounts: list[str]) -> list[str]:
        return self._cards.unreached(mounts)

    def start_main(self) -> None:
        """Have close() start main.py, if there is one now, even though it was not running."""
        self._has_main = self.call("has_main")
        self.restart = True

    def watch_main(self, seconds: float) -> None:
        """If close() starts main.py, have it wait so long for a traceback."""
        self._watch_seconds = seconds

    def close(self) -> None:
        wanted = self._was_running if self.restart is None else self.restart
        started = False
        try:
            if self._reached and not self._rebooted:
                with contextlib.suppress(BoardError):
                    started = self._leave(wanted and self._has_main)
        finally:
            self.console.close()
        if self._rebooted:
            self._tell("The board restarted by itself, so its main.py is running.")
        elif started and not self.traceback:
            self._tell("Started main.py on the board.")
        elif self._reached and not started and (self._was_running or wanted and self._has_main):
            self._tell("The board's program has not been restarted: reset the board to log again.")

    def _watched(self, method: Callable[[str, float], Any], code: str) -> Any:
        self._at_rest = False
        try:
            result = method(code, self.patience)
        except RebootError:
            self._rebooted = True
            raise
        except RemoteError:
            self._at_rest = True
            raise
        self._at_rest = True
        return result

    def _take_over(self, for_logs: bool) -> None:
        """Stop the board and reset it, and find out whether it was running a program.

        An idle board may give no prompt: it is slow, or in another mode of its REPL. And a program
        that has ended may have left a Timer going. So it is judged by what it has left in memory.
        """
        console = self.console
        console.write(b"\r")
        prompt = console.wait(_PROMPT, 0.7)
        said = bytes(console.heard)
        said += self._stop_program()
        self._reached = True
        self._was_running = stopped = not (prompt or re.fullmatch(_ONLY_PROMPTS + _RAW, said))
        stopped |= self._rescue()
        left: set[str] = set()
        try:
            left.update(() if stopped else self.call("traces", not prompt))
        except RemoteError:  # a program has filled the heap
            stopped = True
        self._was_running = stopped or bool(left)
        if not (for_logs and self._cards.hold()):
            stopped |= self._soft_reset()
            # What boot.py makes is back, and so was no program's.
            self._was_running = stopped or bool(left - set(self.call("traces", True)))
        self.run("_visited = True")

    def _soft_reset(self) -> bool:
        """A soft reset stops Timers and threads. It runs boot.py, which may start others.

        Tells whether that opened a log, which is closed again.
        """
        console = self.console
        started = time.monotonic()
        self._at_rest = False
        console.write(b"\x04")
        console.wait(rb"soft reboot", 5)
        if not console.wait(_RAW, 5):
            self._tell("Waiting for the board's boot.py.")
            deadline = started + _BOOT_SECONDS
            # This is answered once it ends, even if a thread spoils the first banner.
            console.write(b"\x01")
            while not console.wait(_RAW, 5):
                if time.monotonic() > deadline:
                    self._stop_program()
                    break
                console.write(b"\x01")
        self._boot_seconds = time.monotonic() - started
        return self._rescue()

    def _stop_program(self) -> bytes:
        """Get to the raw REPL. Return what the board said first.

        A program may need a while to close its log, and should not get a second Ctrl-C then. But
        a callback can swallow one, and a loop that catches them lets one through only by chance.
        A log in a callback does again what Ctrl-C cut short, so it is given time to finish.
        """
        console = self.console
        console.heard.clear()
        started = time.monotonic()
        console.write(b"\x03\x01")
        found = console.wait(_RAW + rb"|KeyboardInterrupt", 2.5)
        pauses = list(_PAUSES)
        said = found.string if found else b""
        while not (found and found[0].startswith(b"raw") or console.wait(_RAW, 0.2)):
            if pauses and re.search(_IN_A_LOG, said + bytes(console.heard)):
                said = b""
                started += pauses[0]
                if console.wait(_RAW, pauses.pop(0)):
                    break
                console.heard.clear()
            waited = time.monotonic() - started
            if waited > _STOP_SECONDS:
                alive = found or console.heard or len(pauses) < len(_PAUSES)
                raise BoardError(self._why_not_stopped(bool(alive)))
            for _ in range(1 if waited < 4 else 8):
                console.write(b"\x03" * (1 if waited < 4 else 130))
            console.write(b"\x01")
        return found.string[: found.end()] if found else b""

    def _why_not_stopped(self, alive: bool) -> str:
        remedy = "let KeyboardInterrupt end it (catch Exception, not everything)"
        if alive:
            return f"the board's program catches Ctrl-C, and is still running: {remedy}"
        return (
            f"no answer from MicroPython on {self.console.port}. If its program catches Ctrl-C, "
            f"it is still running: {remedy}. Otherwise reset the board and try again"
        )

    def _rescue(self) -> bool:
        """Close the board's logs. Tell whether a program had any."""
        self._settle()
        self.run(agent_source("answer") + "\n" + agent_source("rescue"))
        running, failed, folders = self.call("rescue")
        self.folders = {**self.folders, **folders}
        for path, error in failed:
            cause = "The flash is full" if error == 28 else f"Closing failed ({error})"
            self._tell(f"{cause}: {path!r} has lost what was not yet flushed.")
        return bool(running)

    def _settle(self) -> None:
        """Wait until the board has worked through all that was sent, and drop what it said."""
        for attempt in range(5):
            mark = f"{time.monotonic_ns() % 10**6}{attempt}"
            self.console.write(f"\x03print('<'+'{mark}')\x04".encode())
            if self.console.wait(f"<{mark}.*?\x04.*?\x04.*?>".encode(), 3):
                return
            self.console.write(b"\x03\x01")
        raise BoardError(self._why_not_stopped(False))

    def _leave(self, restart: bool) -> bool:
        """Leave the raw REPL, and tell whether main.py was started."""
        console = self.console
        if not self._at_rest:
            # A call was cut short. If the board restarted unnoticed, its logger is running.
            self._stop_program()
            self._rescue()
        self._cards.release()
        console.write(b"\x02")
        console.wait(_PROMPT, 3)
        if not restart:
            return False
        console.heard.clear()
        console.write(b"\x04")
        if not console.wait(rb"reboot", _STOP_SECONDS):
            return False
        if self._watch_seconds and (
            ended := console.wait(_PROMPT, self._watch_seconds + self._boot_seconds)
        ):
            said = ended.string[: ended.start()].decode(errors="replace").replace("\r", "")
            found = re.findall(r'Traceback .*\n  File "main\.py".*\n(?:  .*\n)*.*', said)
            self.traceback = found[-1] if found else ""
        return True
