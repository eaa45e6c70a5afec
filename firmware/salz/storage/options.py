"""Checks the options of salz.open, and works out the sizes that follow from them."""

from ..runtime.buffers import as_bytes
from ..runtime.checks import in_range
from ..runtime.features import LEFT_OUT, require
from ..runtime.port import TYPE_CHECKING, Any, const

if TYPE_CHECKING:
    from ..encoding.formats.plan import Plan
    from ..runtime.kinds import Data

_UNLIMITED = const(1 << 24)


class Options:
    """They never change once they are made. docs/logging.md has their meanings."""

    def __init__(
        self,
        path: str,
        max_bytes: "int | None",
        flush_bytes: "int | None",
        flush_ms: "int | None",
        lines: bool,
        header: "Data | None",
        min_free: "int | None",
        journal: int,
        compression: "dict[str, Any]",
    ) -> None:
        self.path = path
        self._compression = compression
        self.unit = 0  # bytes in a record, if they have one size
        self.layout = b""  # of such a record
        if compression:
            plan = self.plan()
            if plan.raw:
                raise ValueError("a log cannot be raw: nothing would mark where a run begins")
            self.unit, self.layout = plan.unit, plan.spelling
        else:
            require("dense")  # now, as a journal would not miss it until its first batch
        self.lines = bool(lines) and not self.unit
        self.worst = 4 if compression.get("format") == "lz77" else 1  # times that noise grows
        self.max_bytes = max_bytes
        self.min_free = min_free
        in_range("min_free", min_free or 0, 0, 1 << 40)
        self.flush_ms = None if flush_ms is None else in_range("flush_ms", flush_ms, 0, 86_400_000)
        if flush_bytes is None:
            flush_bytes = _UNLIMITED
        in_range("flush_bytes", flush_bytes, 1, _UNLIMITED)
        self.batch = 32768 if journal is True else in_range("journal", journal or 0, 0, 1 << 20)

        # A part, with a header, a block and a record more at their worst, must fit the cap.
        share = _UNLIMITED
        if max_bytes is not None:
            in_range("max_bytes", max_bytes, max(1000 * self.worst, 16 * self.unit), 1 << 40)
            room = max_bytes // self.worst
            share = min(room // (16 if journal else 5), share)
            self.batch = min(self.batch, room // (8 if journal is True else 4))
        self.header = as_bytes(header or b"")
        in_range("header's size", len(self.header), 0, min(share, 65535))
        self.longest = min(share, 4096)  # a record is ended at this size
        self.flush_bytes = min(flush_bytes, share)
        self.spool_limit = min(self.batch or max(flush_bytes // 4, 512), 4096)

    def plan(self, layout: bytes = b"") -> "Plan":
        """Return the plan for its own records, or for those of a journal that has this layout.

        A wake that only appends to a journal need not load this.
        """
        from ..settings import Settings

        if layout and layout != self.layout and "samples" not in LEFT_OUT:
            return Settings(format="samples", record=layout.decode()).plan
        return Settings(**self._compression).plan
