"""How often a damaged packet, or one with another primer, is taken for sound."""

import random

from support import load

from ...markdown import table
from .sizes import packets, split

_TRIALS = 10_000  # of each kind, for each log
_PRIMERS = 100  # wrong ones, for each log


def _changed(rng, data, mask):
    at = rng.randrange(len(data))
    return data[:at] + bytes([data[at] ^ mask]) + data[at + 1 :]


def _new_end(rng, packet):
    end = int.from_bytes(packet[-2:], "big") ^ rng.randrange(1, 65536)
    return packet[:-2] + end.to_bytes(2, "big")


_HARMS = {
    "A bit flipped": lambda rng, packet: _changed(rng, packet, 1 << rng.randrange(8)),
    "A byte changed": lambda rng, packet: _changed(rng, packet, rng.randrange(1, 256)),
    "The last two bytes changed": _new_end,
    "Cut short": lambda rng, packet: packet[: rng.randrange(1, len(packet))],
    "A byte added": lambda rng, packet: packet + rng.randbytes(1),
    "Random bytes, as many": lambda rng, packet: rng.randbytes(len(packet)),
}
_WRONG_PRIMERS = {
    "A bit of the primer flipped": _HARMS["A bit flipped"],
    "A primer that lacks its first bytes": lambda rng, primer: primer[rng.randrange(1, 1000) :],
}


def slips(link, logs):
    load(link, "heap", "packing")
    rng = random.Random(0)
    counts = dict.fromkeys(_HARMS | _WRONG_PRIMERS, 0)
    for log in logs.values():
        primer, lines = split(log)
        sound = packets(link, primer, lines, 51, False)
        for name, harm in _HARMS.items():
            for _ in range(10):
                harmed = [harm(rng, packet) for packet in rng.choices(sound, k=_TRIALS // 10)]
                counts[name] += link.call("accepted", primer, harmed)
        for name, harm in _WRONG_PRIMERS.items():
            for _ in range(_PRIMERS):
                some = rng.choices(sound, k=_TRIALS // _PRIMERS)
                counts[name] += link.call("accepted", harm(rng, primer), some)
    total = _TRIALS * len(logs)
    rows = [[name, n, round(total / n) if n else None] for name, n in counts.items()]
    return table([f"Of {total:,} packets", "Accepted", "One in"], rows)
