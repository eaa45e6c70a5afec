"""Runs encoders over a link."""

import base64
import zlib
from pathlib import Path

import salz_host
from salz_host.device.remote import SALZ, RemoteCompressor
from support import load

TIMED = 16384  # bytes at the start of a file
SMALL = {"window": 512, "lookahead": 64}
LARGE = {"window": 6144}
FIELDS = {"format": "fields"}
_PIECE = 1536
_TREES = {"bt": "binary_tree", "st": "suffix_tree"}


def compress(link, data, options, maker=SALZ):
    """Return the stream and its Usage."""
    stream = bytearray()
    compressor = RemoteCompressor(link, stream.extend, options, maker)
    compressor.write(data)
    compressor.close()
    return bytes(stream), compressor.usage


def size(link, data, options):
    """Return the size of the stream, once the host has decoded it."""
    stream, _ = compress(link, data, options)
    assert salz_host.decompress(stream) == data
    return len(stream)


def bits(link, data, options):
    return 8 * size(link, data, options) / len(data)


def cycles(link, data, options, maker=SALZ):
    return round(compress(link, data[:TIMED], options, maker)[1].cycles_per_byte)


def decoding_cycles(link, stream, data):
    """Return a Decompressor's cycles for each byte of `data`, which `stream` must decode to."""
    load(link, "reading_time")
    send(link, "stream", stream)
    microseconds, check = link.evaluate("decompress(stream)")
    assert check == zlib.crc32(data)
    return round(microseconds * hertz(link) / 1e6 / len(data))


def send(link, name, data):
    """Make a global of `data` there, in pieces that a board can compile."""
    link.run(f"import binascii, gc, io\n{name} = None\ngc.collect()")
    link.run(f"{name} = io.BytesIO({len(data)})")
    for at in range(0, len(data), _PIECE):
        piece = base64.b64encode(data[at : at + _PIECE])
        link.run(f"{name}.write(binascii.a2b_base64({piece!r}))")
    link.run(f"{name} = {name}.getvalue()")


def hertz(link):
    found = link.call("__import__('machine').freq")
    return found[0] if isinstance(found, tuple) else found


def lines_of(data):
    """Return the whole lines. Unlike `splitlines`, a lone CR ends none."""
    return [line + b"\n" for line in data.split(b"\n")[:-1]]


def paper_encoder(link, name, window, lookahead):
    """Return the options and maker for a1, a2, a3, bt or st, with bare LZSS tokens."""
    sizes = {"window": window, "lookahead": lookahead}
    if name not in _TREES:
        return sizes | {"algorithm": name, "format": "lzss", "raw": True}, SALZ
    link.run((Path(__file__).parent / f"{_TREES[name]}.py").read_text())
    return sizes, _TREES[name]
