"""Sorts the lines of a JSON log into rows and rejects."""

import ast
import json
import re
from typing import IO

from .contents import Break, Marks
from .lines import Lines, Title
from .rejects import Rejects, is_text

# MicroPython writes nan and inf, which no reader of JSON knows. A string is matched to be skipped.
_SPECIAL = re.compile(r""""(?:[^"\\]|\\.)*"|'[^']*'|\b(?:nan|inf)\b""")
_SPELT = {"nan": "NaN", "inf": "Infinity"}


def is_json(sample: list[str]) -> bool:
    rows = [line.strip() for line in sample if not isinstance(line, Title)]
    if rows[:1] in (["["], ["{"]):  # one document, which must not pass for CSV
        return True
    return 2 * sum(row[0] == "{" or row[0] + row[-1] in ("[]", "()") for row in rows) > len(rows)


class JsonLines:
    """Reads all `lines`, and writes those that are rows to `store`."""

    def __init__(self, lines: Lines, store: IO[str], on_bad_lines: str) -> None:
        self.marks: Marks = []
        self.rows = 0
        rejects = Rejects(on_bad_lines)
        opening = ""  # of each row: pandas takes objects or arrays, and not both
        for item in lines:
            if isinstance(item, Break):
                self.marks.append((self.rows, item))
            elif item.strip() and not isinstance(item, Title):
                row = _row(item)
                opening = opening or row[:1]
                if row and row[0] == opening:
                    store.write(row + "\n")
                    self.rows += 1
                else:
                    rejects.add(lines.number, item, "is no whole JSON object")
        self.doubts = rejects.verdict(self.rows)


def _row(line: str) -> str:
    """Return a line as JSON, if it is that, or is a dict or tuple as `print` writes one."""
    line = line.strip().removesuffix(",")
    if not is_text(line) or not line.startswith(("{", "[", "(")):
        return ""
    if "nan" in line or "inf" in line:
        line = _SPECIAL.sub(lambda found: _SPELT.get(found[0], found[0]), line)
    try:
        json.loads(line)
        return line
    except (ValueError, RecursionError):
        return _printed(line)


def _printed(line: str) -> str:
    try:
        value = ast.literal_eval(line)
        return json.dumps(value) if isinstance(value, (dict, list, tuple)) else ""
    except (MemoryError, RecursionError, SyntaxError, TypeError, ValueError):
        return ""
