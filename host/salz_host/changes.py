"""Notices where a log's columns change: at another header, or another layout of its records."""

from dataclasses import dataclass

from .events import Heading, Packed

ADVICE = "`salz export -o FILE.csv` and salz_host.read_table line the columns up"
_SHOWN = 60  # characters of a header


@dataclass
class Changes:
    header: bytes = b""
    record: str = ""
    begun: bool = False  # there has been data

    def made_by(self, data: bytes) -> str:
        """Take the log's next block, and describe the change that it brings, if any."""
        change = ""
        if isinstance(data, Heading):
            if self.begun and data != self.header:
                change = f"the header changes from {_shown(self.header)} to {_shown(data)}"
            self.header = data
        elif isinstance(data, Packed):
            if self.record and data.record != self.record:
                change = f"the layout changes from {self.record!r} to {data.record!r}"
            self.record = data.record
        self.begun = True
        return change


def _shown(header: bytes) -> str:
    text = header.decode(errors="replace").strip()
    if len(text) > _SHOWN:
        return repr(text[:_SHOWN] + "...")
    return repr(text) if text else "none"
