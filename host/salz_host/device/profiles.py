"""What the project knows of each kind of board: the folders under boards/."""

import json
import re
from dataclasses import dataclass
from pathlib import Path

from .link import Identity

_HERE = Path(__file__).parents[1]


@dataclass(frozen=True)
class Profile:
    folder: Path
    name: str
    chip: str
    arch: str
    status: str  # "run", "emulated" or "compiled"

    def example(self) -> dict[str, bytes]:
        """Return the files of this board's temperature logger, by name."""
        paths = _data("examples", "firmware/examples") / "temperature.py", self.folder / "main.py"
        return {path.name: path.read_bytes() for path in paths}


def _data(installed: str, in_checkout: str) -> Path:
    return _HERE / installed if (_HERE / installed).is_dir() else _HERE.parents[1] / in_checkout


def profiles() -> list[Profile]:
    paths = sorted(_data("boards", "boards").glob("*/profile.json"))
    return [Profile(path.parent, **json.loads(path.read_text("utf-8"))) for path in paths]


def profile_of(board: Identity) -> Profile | None:
    # A build names its chip last, as ESP32C3 or as a part such as ESP32-C3FH4 or ESP32-PICO-D4.
    names = re.findall(r"ESP32(?:[CHPS]\d)?|RP2\d{3}", board.machine.upper().replace("-", ""))
    chip = names[-1] if names else None
    return next((p for p in profiles() if (p.chip, p.arch) == (chip, board.arch)), None)
