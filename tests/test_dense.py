"""The range coder's rare paths, which must agree on 32 and 64 bits."""

import io

import pytest

import salz
import salz_host
from salz import dense
from support import decode, encode, noise

SPAN, FILL = 19, 7


def carry_input(seed):
    """Return data whose stream has 80 00 00 00 ... in it.

    Decoding that gives data for which the encoder's low end creeps up as 7F FF FF FF ..., until
    a carry runs back through all of it.
    """
    decoder, out = salz_host.dense.DenseDecoder(3072), bytearray()
    start = salz.compress(noise(60, seed), raw=True)[:40]
    try:
        decoder.decode(start + b"\x80" + bytes(60), out, 1000, False)
    except salz_host.Error:
        pass
    return bytes(out)


def test_a_carry_runs_back_through_many_bytes(device):
    for seed in range(3):
        data = carry_input(seed)
        stream = encode([data], raw=True)
        assert b"\x80" + bytes(8) in stream
        assert decode(stream, raw=True) == data
        assert encode([data], device, raw=True) == stream


def restarts(monkeypatch, data):
    """Return how often the coder had to start afresh at a full chunk."""
    count, kernel = 0, dense.encode

    def watched(*arguments):
        nonlocal count
        kernel(*arguments)
        state = arguments[6]
        count += state[FILL] > 252 and state[SPAN] == 0xFFFFFF

    with monkeypatch.context() as patch:
        patch.setattr(dense, "encode", watched)
        salz.Compressor(io.BytesIO()).write(data)
    return count


def test_a_chunk_that_would_end_in_255_restarts_the_coder(device, monkeypatch):
    data = next(d for seed in range(3000) if restarts(monkeypatch, d := noise(500, seed)))
    stream = salz.compress(data)
    assert decode(stream) == data
    assert encode([data], device) == stream


def test_probabilities_at_their_extremes_meet_the_opposite(device):
    """Each stretch drives its trees to their limits, and the next then takes the unlikely path."""
    data = bytes(45_000) + noise(1500) + b"\xff" * 600 + bytes(range(256)) * 2 + noise(50, 1)
    compressor = salz.Compressor(io.BytesIO())
    compressor.write(data[:46_000])
    assert (min(compressor._model[4:]), max(compressor._model[4:])) == (31, 4065)
    pieces = [data[:45_000], None, data[45_000:]]
    stream = encode(pieces)
    assert decode(stream) == data
    assert encode(pieces, device) == stream


@pytest.mark.parametrize("seed", range(20))
def test_noise_as_tokens_raises_only_the_decoders_error(seed):
    with pytest.raises(salz_host.Error):
        salz_host.decompress_raw(noise(300, seed), "dense", 3072, 256)
