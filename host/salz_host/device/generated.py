"""Generated data, for the demo and for checks that need no file. It is not a real recording."""

import math
import random
import struct


def weather_log(size: int, seed: int = 0) -> bytes:
    """Return `size` bytes of CSV from an imaginary weather station, one row a minute."""
    noise = random.Random(seed).random  # the one method whose sequence Python keeps stable
    rows = [b"time,temperature_c,humidity_pct,pressure_hpa,battery_v\n"]
    total, minute = len(rows[0]), 0
    while total < size:
        phase = math.sin(minute * math.tau / 1440)
        rows.append(
            b"2026-01-%02dT%02d:%02d:00,%.1f,%.0f,%.1f,%.2f\n"
            % (
                minute // 1440 % 28 + 1,
                minute // 60 % 24,
                minute % 60,
                12 + 6 * phase + 0.4 * noise(),
                70 - 15 * phase + 2 * noise(),
                1013 + 4 * math.sin(minute / 900) + 0.3 * noise(),
                4.1 - minute / 50000 + 0.01 * noise(),
            )
        )
        total += len(rows[-1])
        minute += 1
    return b"".join(rows)[:size]


PACKED = "<Ihhf"


def packed_log(count: int, seed: int = 0) -> bytes:
    """Return records in the layout PACKED: a time stamp, two axes that swing, and a level.

    The second axis is shifted left, and the level is rounded, so that samples finds forms for them.
    """
    noise = random.Random(seed).random
    return b"".join(
        struct.pack(
            PACKED,
            1_700_000_000 + turn,
            round(900 * math.sin(turn / 9) + 20 * noise()),
            round(300 * math.cos(turn / 9) + 20 * noise()) << 4,
            round(21 + turn / 500 + 0.05 * noise(), 2),
        )
        for turn in range(count)
    )
