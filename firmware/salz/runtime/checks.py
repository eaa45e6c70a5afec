"""Checks of the options that users give."""

from .port import TYPE_CHECKING

if TYPE_CHECKING:
    from typing import TypeVar

    Choice = TypeVar("Choice")


def in_range(name: str, value: object, low: int, high: int) -> int:
    """Return `value`, or raise ValueError with the rule that it breaks."""
    if type(value) is not int or not low <= value <= high:
        raise ValueError("%s must be an integer from %d to %d, not %r" % (name, low, high, value))
    return value


def one_of(name: str, value: "Choice", choices: "tuple[Choice, ...]") -> "Choice":
    if value not in choices or type(value) is not type(choices[0]):
        raise ValueError("%s must be one of %r, not %r" % (name, choices, value))
    return value


def check_text_options(encoding: object, newline: object) -> None:
    """Programs pass these to `open`. A log is UTF-8, and keeps its line ends as they are."""
    if encoding is not None and str(encoding).lower() not in ("utf-8", "utf8", "utf_8", "ascii"):
        raise ValueError("encoding must be 'utf-8', not %r" % (encoding,))
    if newline not in (None, "", "\n"):
        raise ValueError("newline must be None, '' or '\\n', not %r" % (newline,))
