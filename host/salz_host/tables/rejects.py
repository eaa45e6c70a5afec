"""Keeps count of the lines that are no rows, so that none is dropped in silence."""

import re

from ..errors import TableError, TableWarning

_SHOWN = 3
_WIDTH = 40
_NOT_TEXT = re.compile("[\0\ud800-\udfff]")  # a byte that did not decode is such a surrogate
_ENCODING = "is not UTF-8 text: give its encoding, as in encoding='cp1252' (--encoding cp1252)"


def is_text(line: str) -> bool:
    return not _NOT_TEXT.search(line)


def not_text(number: int) -> TableError:
    return TableError(f"line {number} {_ENCODING}")


class Rejects:
    def __init__(self, policy: str) -> None:
        """`policy` is pandas' on_bad_lines."""
        if policy not in ("error", "warn", "skip"):
            raise ValueError(f"on_bad_lines must be 'error', 'warn' or 'skip', not {policy!r}")
        self._policy = policy
        self._count = 0
        self._examples: list[str] = []

    def add(self, number: int, line: str, reason: str) -> None:
        shown = line[:_WIDTH] + "..." if len(line) > _WIDTH else line
        text = f"line {number}, {shown!r}, {reason if is_text(line) else _ENCODING}"
        if self._policy == "error":
            raise TableError(text)
        self._count += 1
        if len(self._examples) < _SHOWN:
            self._examples.append(text)

    def verdict(self, rows: int) -> list[Warning]:
        """Return the warning, if one is due. Raises if the log is more likely misread."""
        if not self._count or self._policy == "skip":
            return []
        examples = "; ".join(self._examples)
        if self._count > max(rows, _SHOWN) or not rows and _ENCODING in examples:
            raise TableError(
                f"most lines are no rows: {examples}. If it is CSV, name the separator with sep= "
                "(--sep). To keep only the rows, give on_bad_lines='skip' (--skip-bad-lines)"
            )
        count = "1 line is" if self._count == 1 else f"{self._count:,} lines are"
        return [TableWarning(f"{count} left out: {examples}")]
