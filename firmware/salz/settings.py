"""Checks a compressor's options and makes its buffers."""

from . import ON_BOARD, array, in_range, load

if not ON_BOARD:
    from .port import Any, const

# A stream's header names these by position, so new ones go at the end.
ALGORITHMS = ("a1", "a2", "a3", "sparse")
FORMATS = ("lzss", "lz77", "dense", "gzip", "zlib")
MATCHES = ("longest", "first")
# These formats bring a finder of their own, and are of version 2.
MODELS = ("fields", "samples")

# The cells of an encoder's state that hold its settings. encoder.py describes the rest.
_STATUS = const(21)
_WINDOW = const(22)
_LOOKAHEAD = const(23)
_STEP = const(24)
_KEY = const(25)
_SHORTEST = const(26)  # shortest match worth a token
_TAIL = const(27)  # 1 if a match's length includes the byte that breaks it, as in LZ77
_FIRST = const(28)  # match="first"
_RAW = const(29)
_RESTART = const(30)
_INDEX = const(31)
_MODEL_SIZE = const(35)  # 32 to 34 are the Compressor's
_CELLS = const(36)

_BUSY = const(1)
_HEADER = const(294)
_TOKENS = const(126)  # entries; the sort uses them as its stack


def allocate(kind: str, count: int) -> Any:
    """Return a buffer of exactly `count` cells, with arbitrary contents."""
    if kind == "B":
        return bytearray(count)
    # Only a range sizes an array without a second copy. Its values must fit a cell.
    return array(kind, range(count))


def _choice(name: str, value: Any, choices: Any) -> Any:
    if value not in choices or type(value) is not type(choices[0]):
        raise ValueError("%s must be one of %r, not %r" % (name, choices, value))
    return value


class Settings:
    """Checked options, and what follows from them. `index` and `model` count 16-bit entries."""

    spare = 0  # bytes of the look-ahead that are not filled
    queue = 0  # 32-bit entries that take the place of tokens
    preset: Any = ()  # the values of some of them, by place
    unit = 0  # bytes in a record, if they have one size

    def __init__(
        self,
        algorithm: str = "sparse",
        format: "str | None" = None,
        window: "int | None" = None,
        lookahead: "int | None" = None,
        match: str = "longest",
        raw: bool = False,
        restart: int = 65536,
        record: "str | None" = None,
    ) -> None:
        self.algorithm: str = _choice("algorithm", algorithm, ALGORITHMS)
        self.match: str = _choice("match", match, MATCHES)
        self.raw: bool = _choice("raw", raw, (False, True))
        self.restart = in_range("restart", restart, 256, 1 << 20)
        if format in MODELS or record is not None:
            load("models").complete(self, format, window, lookahead, record)
            return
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
        self.format: str = _choice("format", format, FORMATS + MODELS)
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
        self.finder = algorithm
        self.restart = 0 if raw or number > 2 else restart
        # What a segment's header says after its magic.
        fields = number | ALGORITHMS.index(algorithm) << 2 | MATCHES.index(match) << 5
        sizes = window // 64 - 1 | (len(bin(lookahead)) - 6) << 9
        self.code = bytes((1, fields, sizes & 255, sizes >> 8))

    def memory(self) -> int:
        """A queue counts as far as it is larger than the tokens."""
        tables = self.index + self.model + max(2 * self.queue - _TOKENS, 0)
        return self.window + self.lookahead + 2 * tables

    def stages(self) -> Any:
        """Return the modules of the finder, the coder and the frame."""
        names = "finders." + self.finder, "coders." + self.coder, "frames." + self.frame
        return [load(name) for name in names]

    def buffers(self, frame: Any) -> Any:
        """Return the window, two views to slide it by, index, model, tokens, out and state."""
        window = allocate("B", self.window + self.lookahead)
        view = memoryview(window)
        out = allocate("B", _HEADER) + frame.header(self)
        state = array("I", bytes(4 * _CELLS))
        state[_STATUS] = _BUSY
        state[_WINDOW] = self.window
        state[_LOOKAHEAD] = self.lookahead - self.spare
        state[_STEP] = self.step
        state[_KEY] = self.key
        state[_SHORTEST] = self.shortest
        state[_TAIL] = self.format == "lz77"
        state[_FIRST] = self.match == "first"
        state[_RAW] = self.raw
        state[_RESTART] = self.restart
        state[_INDEX] = self.index or 2 * self.queue
        state[_MODEL_SIZE] = self.model
        tables = [allocate("H", count) for count in (self.index, self.model)]
        tables.append(allocate("I", self.queue) if self.queue else allocate("H", _TOKENS))
        for at in self.preset:
            tables[2][at] = self.preset[at]
        return [window, view[: -self.step], view[self.step :]] + tables + [out, state]


def unit_for_log(options: Any) -> int:
    """Check a log's options, and return the size that they give its records, or 0."""
    settings = Settings(**options)
    if settings.raw:
        raise ValueError("a log cannot be raw: nothing would mark where a run begins")
    return settings.unit
