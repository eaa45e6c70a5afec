"""Checks a compressor's options, and has their format make a plan of them."""

from .runtime.checks import in_range, one_of
from .runtime.features import require
from .runtime.port import TYPE_CHECKING

if TYPE_CHECKING:
    from .encoding.formats.plan import Plan

ALGORITHMS = ("a1", "a2", "a3", "sparse")
FORMATS = ("lzss", "lz77", "dense", "gzip", "zlib")
MATCHES = ("longest", "first")
MODELS = ("fields", "samples")  # formats that bring a finder of their own


class Settings:
    """Checked options, with their defaults filled in. See docs/settings.md."""

    plan: "Plan"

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
        self.algorithm = one_of("algorithm", algorithm, ALGORITHMS)
        self.match = one_of("match", match, MATCHES)
        self.raw = one_of("raw", raw, (False, True))
        in_range("restart", restart, 256, 1 << 20)
        if (format == "samples") != (record is not None):
            raise ValueError('format="samples" and record go together, as in record="<Ihhh"')
        if format is None:
            format = "dense" if algorithm == "sparse" else "lzss"
        self.format = one_of("format", format, FORMATS + MODELS)
        if format in MODELS and (raw or algorithm != "sparse" or match != "longest"):
            raise ValueError("%s takes none of raw, algorithm and match" % format)
        require(algorithm)
        require(format)

        if format == "fields":
            from .encoding.formats.fields import FieldsPlan

            self.plan = FieldsPlan(window, lookahead, restart)
        elif format == "samples":
            from .encoding.formats.samples import SamplesPlan

            self.plan = SamplesPlan(window, lookahead, restart, record)
        else:
            from .encoding.formats.matches import MatchesPlan

            self.plan = MatchesPlan(format, window, lookahead, restart, algorithm, match, raw)
        self.window = self.plan.window
        self.lookahead = self.plan.lookahead
        self.restart = self.plan.restart
        self.index = self.plan.index
        self.model = self.plan.model
        self.unit = self.plan.unit

    def memory(self) -> int:
        return self.plan.memory()
