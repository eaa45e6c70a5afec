"""Cuts a log's text into lines, and tells which of them a break may have spoilt."""

import codecs
import collections
import itertools
import re
from collections.abc import Iterator
from typing import Any

from ..errors import TableError
from .contents import Break, Contents, Stretch

_LONGEST = 1 << 20  # characters in a line
_FIRST_CELL = re.compile(r"[^,;|\s]*")
_SEPARATOR = re.compile(r"[,;|\t{]")
_CONTROL = re.compile(rb"[\0-\x08\x0e-\x1a]")
_ENDS = re.compile(r"\r\n|\n|\r")


class Title(str):
    """A log's `header`, which may have several lines."""


class Cut(str):
    """A line that has lost its end or its beginning."""


class Resumed(str):
    """The first line after damage, which may have lost its beginning."""


class Unended(str):
    """A line after which the program stopped, without the line's end."""


Item = str | Break


class Lines:
    """Iterates over lines and breaks, and can look ahead. `number` counts lines as `cat` does.

    Of pandas' options, it heeds encoding, encoding_errors and skiprows.
    """

    def __init__(self, contents: Contents, options: dict[str, Any]) -> None:
        self.number = 0
        encoding = options.get("encoding") or _encoding(contents)
        self._items = _items(contents, encoding, options.get("encoding_errors", "surrogateescape"))
        if options.get("skiprows") is not None:
            self._items = _blanked(self._items, options["skiprows"])
        self._ahead: collections.deque[Item] = collections.deque()

    def __iter__(self) -> Iterator[Item]:
        for item in iter(self._next, None):
            if isinstance(item, Title):
                self.number += len(item.splitlines())
            elif isinstance(item, str):
                self.number += 1
            if isinstance(item, Resumed) and self._begins_short(item):
                item = Cut(item)
            yield item

    def peek(self, count: int) -> list[str]:
        """Return so many of the lines to come, without the blank ones."""
        found: list[str] = []
        at = 0
        while len(found) < count:
            if at == len(self._ahead):
                if (item := next(self._items, None)) is None:
                    break
                self._ahead.append(item)
            item = self._ahead[at]
            at += 1
            if isinstance(item, str) and not isinstance(item, Cut) and item.strip():
                found.append(item)
        return found

    def _next(self) -> Item | None:
        return self._ahead.popleft() if self._ahead else next(self._items, None)

    def _begins_short(self, line: str) -> bool:
        """A line that lost its first few digits may still have every cell."""
        lengths = [len(_FIRST_CELL.findall(each)[0]) for each in [line, *self.peek(1)]]
        return lengths[0] < lengths[-1]


def check_is_text(contents: Contents, options: dict[str, Any]) -> None:
    """Raise if the log begins with many control characters, as packed records do."""
    if not contents.stretches or options.get("encoding") or _encoding(contents) == "utf-16":
        return
    start = next(contents.blocks(contents.stretches[0]))[:4096]
    if 20 * len(_CONTROL.findall(start)) > len(start):
        raise TableError(
            "the log is not text. If its records are packed, give their layout, as in "
            "record='<Ihhh' (--record '<Ihhh')"
        )


def _encoding(contents: Contents) -> str:
    contents.file.seek(0)
    wide = contents.file.read(2) in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
    return "utf-16" if wide else "utf-8"


def _items(contents: Contents, encoding: str, errors: str) -> Iterator[Item]:
    try:
        decoder = codecs.getincrementaldecoder(encoding)(errors)
    except LookupError:
        raise TableError(f"{encoding!r} is no encoding: try 'utf-8' or 'cp1252'") from None
    header = b""
    whole = rest = ""  # the last line that has ended, and what has come since
    for stretch in contents.stretches:
        if rest and not _goes_on(whole, stretch, contents):
            yield _broken_off(rest, stretch.before)
            rest = ""
        if stretch.before is not Break.NONE:
            yield stretch.before
        if stretch.header != header:
            header = stretch.header
            yield Title(header.decode(encoding, errors).lstrip("\ufeff"))
        is_resumed = stretch.before is Break.DAMAGED
        for block in contents.blocks(stretch):
            lines, rest = _split(rest + decoder.decode(block).replace("\ufeff", ""))
            if lines and is_resumed:
                lines[0], is_resumed = Resumed(lines[0]), False
            yield from lines
            whole = lines[-1] if lines else whole
        if rest and is_resumed:
            yield Cut(rest)
            rest = ""
    if rest := rest + decoder.decode(b"", True):
        is_whole = contents.ending <= Break.CLOSED  # as the last line of many a file is
        yield rest.removesuffix("\r") if is_whole else _broken_off(rest, contents.ending)
    if contents.ending >= Break.LOST:
        yield contents.ending
    if contents.header != header:
        yield Title(contents.header.decode(encoding, errors).lstrip("\ufeff"))


def _goes_on(model: str, stretch: Stretch, contents: Contents) -> bool:
    """Tell whether a stretch begins with the rest of a line, rather than with one like `model`."""
    if stretch.before not in (Break.CLOSED, Break.STOPPED):
        return stretch.before is Break.NONE
    first = _ENDS.split(next(contents.blocks(stretch)).decode(errors="replace"), maxsplit=1)[0]
    return not first or len(_SEPARATOR.findall(first)) < len(_SEPARATOR.findall(model))


def _broken_off(rest: str, after: Break) -> str:
    if rest.endswith("\r"):
        return rest.removesuffix("\r")
    return Cut(rest) if after >= Break.LOST else Unended(rest)


def _blanked(items: Iterator[Item], skip: Any) -> Iterator[Item]:
    """`skip` is a count of lines, a collection of their numbers from 0, or a test of one."""
    numbers = range(skip) if isinstance(skip, int) else skip
    is_skipped = skip if callable(skip) else set(numbers).__contains__
    counter = itertools.count()
    for item in items:
        if isinstance(item, Break):
            yield item
        else:
            lines = item.splitlines() if isinstance(item, Title) else [item]
            yield type(item)("\n".join("" if is_skipped(next(counter)) else each for each in lines))


def _split(text: str) -> tuple[list[str], str]:
    """Return the whole lines, and the rest. A last CR waits there, in case an LF follows."""
    waits = "\r" if text.endswith("\r") else ""
    *lines, rest = _ENDS.split(text.removesuffix("\r")) if "\r" in text else text.split("\n")
    if len(rest) > _LONGEST:
        raise TableError("the log has no lines: if its records are packed, give record= (--record)")
    return lines, rest + waits
