"""What a visit has to tell the user about one log."""

from dataclasses import dataclass, field

from ..events import Gap
from ..logs import part_name
from .pieces import Piece


@dataclass
class Report:
    name: str  # the log's, on the board
    size: int = 0  # of the records that were new
    notes: list[str] = field(default_factory=list)
    changes: list[str] = field(default_factory=list)  # of the header or the layout
    gaps: list[str] = field(default_factory=list)

    def add_gap(self, text: str) -> None:
        if text not in self.gaps:
            self.gaps.append(text)

    def changed(self, number: int) -> None:
        self.add_gap(f"{self._part(number)} has changed since it was archived")

    def damaged(self, number: int, at: int) -> None:
        self.add_gap(f"{self._part(number)} is damaged at byte {at}")

    def unreadable(self, piece: Piece, gap: Gap) -> None:
        where = f"bytes {piece.start + gap.start} to {piece.start + gap.end}"
        self.add_gap(f"{self._part(piece.number)}: {where} are unreadable: {gap.error}")

    def too_early(self, number: int) -> None:
        self.add_gap(
            f"{self._part(number)} has records from before some that are archived: "
            "copy them with `salz pull`"
        )

    def filled(self, number: int) -> None:
        self.notes.append(f"{self._part(number)} is back, and fills its gap")

    def _part(self, number: int) -> str:
        return part_name(self.name, number)
