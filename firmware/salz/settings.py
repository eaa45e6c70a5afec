"""Checks a compressor's options and derives its buffer sizes from them."""

from .port import Any

# A stream's header names these by position, so new ones go at the end.
ALGORITHMS = ("a1", "a2", "a3", "sparse")
FORMATS = ("lzss", "lz77", "dense", "gzip", "zlib")
MATCHES = ("longest", "first")


def _choice(name: str, value: Any, choices: Any) -> Any:
    if value not in choices or type(value) is not type(choices[0]):
        raise ValueError("%s must be one of %r, not %r" % (name, choices, value))
    return value


def in_range(name: str, value: Any, low: int, high: int) -> int:
    """Return `value`, or raise ValueError with the rule that it breaks."""
    if type(value) is not int or not low <= value <= high:
        raise ValueError("%s must be an integer from %d to %d, not %r" % (name, low, high, value))
    return value


class Settings:
    """Checked options, and what follows from them. `index` and `model` count 16-bit entries."""

    def __init__(
        self,
        algorithm: str = "sparse",
        format: "str | None" = None,
        window: "int | None" = None,
        lookahead: "int | None" = None,
        match: str = "longest",
        raw: bool = False,
        restart: int = 65536,
    ) -> None:
        self.algorithm: str = _choice("algorithm", algorithm, ALGORITHMS)
        # The paper's algorithms default to the paper's format and sizes.
        sparse = algorithm == "sparse"
        if format is None:
            format = "dense" if sparse else "lzss"
        if window is None:
            window = 3072 if sparse else 1024
        if in_range("window", window, 64, 32768) % 64:
            raise ValueError("window must be a multiple of 64")
        if lookahead is None:
            lookahead = 256 if sparse else 128
            while lookahead > window // 4:
                lookahead //= 2
        if _choice("lookahead", lookahead, (8, 16, 32, 64, 128, 256)) > window:
            raise ValueError("lookahead must not exceed window")
        self.format: str = _choice("format", format, FORMATS)
        self.match: str = _choice("match", match, MATCHES)
        self.raw: bool = _choice("raw", raw, (False, True))
        self.window = window
        self.lookahead = lookahead

        # Suffixes are sorted on `key` bytes. The window slides by `step`, which leaves every
        # indexed suffix a whole key, so bytes that arrive later cannot change the order.
        margin = max(4, min(16, lookahead // 4))
        self.key = min(margin, 15)  # the sort stack has room for 15
        self.step = min(lookahead - margin, window // 2)
        self.index = window // 12 + 14 if sparse else 2 * window if algorithm == "a3" else window
        number = FORMATS.index(format)
        self.model = (0, 0, 680, 0, 0)[number]
        self.shortest = (2, 1, 5, 3, 3)[number]
        self.coder = ("fixed", "fixed", "dense", "huffman", "huffman")[number]
        self.frame = format if number > 2 else "own"
        in_range("restart", restart, 256, 1 << 20)
        self.restart = 0 if raw or number > 2 else restart
