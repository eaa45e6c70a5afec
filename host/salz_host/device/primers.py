"""Takes a primer from a sample, and measures packets of the lines that it has not seen."""

import io
from collections.abc import Iterable
from dataclasses import dataclass, field

import salz

_PRIMER = 8192
_TRIED = 500  # lines


@dataclass
class Trial:
    packets: list[bytes] = field(default_factory=list)
    records: int = 0
    size: int = 0  # of those records
    too_long: list[bytes] = field(default_factory=list)  # lines that fit no packet


def split(sample: bytes) -> tuple[bytes, list[bytes]]:
    """Return a primer of whole lines from the first half, and lines from the second."""
    half = len(sample) // 2
    primer = sample[: sample.rfind(b"\n", 0, min(_PRIMER, half)) + 1]
    lines = io.BytesIO(sample[sample.find(b"\n", max(half - 1, 0)) + 1 :]).readlines()
    return primer, [line for line in lines[:_TRIED] if line.endswith(b"\n")]


def pack(primer: bytes, lines: Iterable[bytes], size: int) -> Trial:
    packer = salz.Packer(primer, size)
    trial = Trial()
    for line in lines:
        try:
            while not packer.add(line):
                trial.packets.append(packer.take())
        except ValueError:
            trial.too_long.append(line)
        else:
            trial.records += 1
            trial.size += len(line)
    trial.packets += filter(None, [packer.take()])
    return trial
