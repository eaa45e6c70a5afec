"""The board's readers against the host's. A long run: `python tests/agreement.py ROUNDS [SEED]`.

Under CPython the kernels index real buffers, so one that leaves its own raises IndexError. With
`native` or `viper` after the numbers, that code runs on the unix port, between guard bytes.
"""

import base64
import contextlib
import functools
import io
import random
import sys
import warnings
import zlib

import salz
import salz_host
from fuzz import MODELS, logs, mutate
from packed import any_forms, any_layout
from salz_host.decoder import header
from salz_host.decoder.tokens import segment_decoder
from salz_host.device.unix_link import UnixLink
from shapes import scramble, table
from support import OWN_FORMATS, ROOT, bundles, encode, load, mixture


@functools.cache
def _streams():
    stored = [path.read_bytes() for path in sorted(ROOT.glob("tests/streams/logs/*/*"))]
    return logs()[0] * 4 + stored


@functools.cache
def _block(seed):
    """Return the header and the payload of a short stream that has one block."""
    rng = random.Random(seed)
    options = rng.choice([{"format": format} for format in OWN_FORMATS] + MODELS * 2)
    data = rng.choice((table(seed, 5), mixture(300, seed), scramble(seed, 300)))[:300]
    if "record" in options and seed % 2:
        record, data = any_layout(seed, 8) if seed % 4 == 1 else any_forms(seed, 25)
        options = options | {"record": record}
    stream = encode([data], **options | ({} if "record" in options else {"window": 128}))
    size = header.size_of(stream)
    head, rest, payload = stream[:size], stream[size:], b""
    if "record" in options and not seed % 5:  # which makes other data of the same payload
        head = head[:4] + b"\2" + head[5:]
    while rest[0] == 251:
        payload, rest = payload + rest[1:251], rest[251:]
    return head, payload + rest[2:-4]


def forged(rng):
    """Return a damaged block. If it still decodes, its checksum is made right again."""
    head, payload = _block(rng.randrange(400))
    payload = bytearray(payload)
    at = max(rng.randrange(len(payload)), rng.choice((0, len(payload) - rng.randint(1, 4))))
    payload[at : at + rng.choice((1, 1, 1, 5))] = rng.choice(
        (rng.randbytes(1), rng.randbytes(rng.randrange(9)), b"\xff" * 6, bytes(3))
    )
    # A range coder's run seldom ends where the payload does, so that is cut to fit.
    data = bytearray()
    for size in [len(payload), *rng.sample(range(at, len(payload) + 1), len(payload) - at + 1)[:3]]:
        with contextlib.suppress(salz_host.Error):
            data.clear()
            segment_decoder(header.parse(head)).decode(bytes(payload[:size]), data, 1 << 20, True)
            del payload[size:]
            break
    stream = head
    while len(payload) >= 250:
        stream, payload = stream + b"\xfb" + payload[:250], payload[250:]
    check = zlib.crc32(head + data).to_bytes(4, "little")
    return bytes(stream + bytes((252, len(payload) + 1)) + payload + check)


def damaged(seed):
    rng = random.Random(seed)
    return forged(rng) if rng.random() < 0.7 else mutate(rng, _streams())


def hosts(stream):
    """Return what the host recovers and whether it found no gap, or None if it could not check."""
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always")
        data, gaps = salz_host.recover(stream)
    return None if warned else (data, not gaps)


def boards(stream):
    try:
        return salz.decompress(stream), True
    except ValueError:
        return salz.decompress(stream, gaps="skip"), False


def run(seeds):
    """Return how many of the streams were sound after all."""
    accepted = 0
    for seed in seeds:
        stream = damaged(seed)
        expected, found = hosts(stream), boards(stream)
        assert found == expected if expected else not found[1], seed
        accepted += found[1]
        if not seed % 4:
            with contextlib.suppress(ValueError):
                assert (salz.Decompressor(io.BytesIO(stream)).read(), True) == found, seed
    return accepted


def run_compiled(link, seeds):
    """The same, with the decoders at the other end of `link`."""
    load(link, "guarded")
    accepted = 0
    for seed in seeds:
        stream = damaged(seed)
        *found, are_guards_whole = link.call("verdict", base64.b64encode(stream))
        if expected := hosts(stream):
            assert found == [len(expected[0]), zlib.crc32(expected[0]), expected[1]], seed
        assert are_guards_whole and (expected or not found[2]), seed
        accepted += found[2]
    return accepted


def main(arguments):
    code = arguments.pop() if arguments[-1] in ("native", "viper") else None
    count, first = map(int, [*arguments, 0][:2])
    seeds = range(first, first + count)
    if code:
        with UnixLink(package=bundles("x64", code == "native")) as link:
            accepted = run_compiled(link, seeds)
    else:
        accepted = run(seeds)
    print(f"{count} streams, of which {accepted} decode: all agree")


if __name__ == "__main__":
    main(sys.argv[1:])
