"""Checks a compressor's options and derives its buffer sizes from them."""

from .port import Any

# A stream's header names these by position, so new ones go at the end.
ALGORITHMS = ("a1", "a2", "a3")
FORMATS = ("lzss", "lz77")
MATCHES = ("longest", "first")


def _choice(name: str, value: Any, choices: Any) -> Any:
    if value not in choices or type(value) is not type(choices[0]):
        raise ValueError("%s must be one of %r, not %r" % (name, choices, value))
    return value


def in_range(name: str, value: Any, low: int, high: int, multiple: int = 1) -> int:
    """Return `value`, or raise ValueError with the rule that it breaks."""
    if type(value) is not int or not low <= value <= high or value % multiple:
        kind = "a multiple of %d" % multiple if multiple > 1 else "an integer"
        raise ValueError("%s must be %s from %d to %d, not %r" % (name, kind, low, high, value))
    return value


class Settings:
    """Checked options. `index` and `model` count 16-bit entries."""

    def __init__(
        self,
        algorithm: str = "a2",
        format: str = "lzss",
        window: "int | None" = None,
        lookahead: "int | None" = None,
        match: str = "longest",
        raw: bool = False,
        restart: int = 65536,
    ) -> None:
        self.algorithm: str = _choice("algorithm", algorithm, ALGORITHMS)
        self.format: str = _choice("format", format, FORMATS)
        self.match: str = _choice("match", match, MATCHES)
        self.raw: bool = _choice("raw", raw, (False, True))
        self.restart = in_range("restart", restart, 256, 1 << 20)
        if window is None:
            window = 1024
        self.window = in_range("window", window, 64, 32768, 64)
        if lookahead is None:
            lookahead = 128
            while lookahead > window // 4:
                lookahead //= 2
        self.lookahead: int = _choice("lookahead", lookahead, (8, 16, 32, 64, 128, 256))
        if lookahead > window:
            raise ValueError("lookahead (%d) must not exceed window (%d)" % (lookahead, window))

        # Suffixes are sorted on `key` bytes. The window slides by `step`, which leaves every
        # indexed suffix a whole key, so bytes that arrive later cannot change the order.
        margin = max(4, min(16, lookahead // 4))
        self.key = min(margin, 15)  # the sort stack has room for 15
        self.step = min(lookahead - margin, window // 2)
        self.index = 2 * window if algorithm == "a3" else window
        self.model = 0
        self.shortest = 1 if format == "lz77" else 2
        self.coder = "fixed"
        self.frame = "frame"
