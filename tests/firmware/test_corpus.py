"""Sizes on real recordings. Speed is the benchmark's business."""

from statistics import geometric_mean

import pytest

import salz
from bench.measure import LARGE, SMALL
from bench.peers import recorded
from support import CORPUS, decode, encode, needs_corpus

pytestmark = needs_corpus


def sizes(link, options):
    """Return our size and the peers' row, for each log."""
    peers = recorded(CORPUS / "peers.tsv")
    for path in sorted((CORPUS / "logs").iterdir()):
        stream = encode([path.read_bytes()], link, **options)
        assert decode(stream) == path.read_bytes()
        yield len(stream), peers[path.name]


@pytest.mark.parametrize(
    "options, memory, bits",
    [
        ({}, 5248, 1.64),
        (LARGE, 9216, 1.45),
        (SMALL, 2048, 2.21),
    ],
)
@pytest.mark.sampled
def test_documented_settings_keep_their_sizes(unix, options, memory, bits):
    assert salz.memory(**options) <= memory
    found = list(sizes(unix, options))
    assert geometric_mean(8 * size / int(row["bytes"]) for size, row in found) <= bits
    assert options or all(size < int(row["tamp_1k"]) for size, row in found)


def test_gzip_from_a2_is_within_8_percent_of_zlibs_fixed_codes(unix):
    found = sizes(unix, {"algorithm": "a2", "format": "gzip", "window": 1024, "lookahead": 256})
    assert geometric_mean(size / int(row["zlib_fixed_1k"]) for size, row in found) <= 1.08
