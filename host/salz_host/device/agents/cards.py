"""Reads what a program mounts, and holds the program still where a reset would lose its card."""

import builtins
import gc
import io
import os
import sys


class _Cards:
    def lines(self, path: str) -> list:
        """Return the lines of a file that import or mount, but none from a docstring."""
        found = []
        quoted = False
        try:
            with io.open(path, "rb") as file:
                while line := file.readline(200):
                    if not quoted and (b"mount(" in line or b"import " in line):
                        found.append(line.split(b"#")[0].strip())
                    if (line.count(b'"""') + line.count(b"'''")) % 2:
                        quoted = not quoted
        except OSError:
            pass
        return found

    def go_home(self) -> None:
        """Leave any folder that the program went to, as a reset would."""
        try:
            os.stat("/main.py")
            os.chdir("/")
        except OSError:
            pass

    def variables(self) -> list:
        """Return the values of the global variables in the program, and in its modules."""
        values = list(globals().values())
        for name, module in sys.modules.items():
            if name.split(".")[0] != "salz":
                values.extend(getattr(module, "__dict__", {}).values())
        return values

    def hold(self, room: int) -> bool:
        """Keep the program from writing, as a reset would. Tell whether that could be done.

        Only a reset stops a thread, or frees the heap.
        """
        values = self.variables()
        names = [getattr(value, "__name__", "") for value in values]
        gc.collect()
        free = gc.mem_free()  # type: ignore[attr-defined]
        if free < room or "_thread" in names or "start_new_thread" in names:
            return False
        builtins.open = self.open_to_read  # type: ignore[assignment]
        for value in values:
            kind = type(value).__name__
            if kind == "Timer":
                value.deinit()
            elif kind in ("FileIO", "TextIOWrapper"):
                try:
                    value.flush()
                except (OSError, ValueError):  # it is closed, or only for reading
                    pass
        return True

    def open_to_read(self, path: str, mode: str = "r", **options: object) -> object:
        """Stand in for `open`, since a Timer that no variable names goes on."""
        if mode not in ("r", "rb", "rt"):
            raise OSError(16, "salz is reading the board's logs")
        return io.open(path, mode)

    def release(self) -> None:
        builtins.open = io.open


_cards = _Cards()
