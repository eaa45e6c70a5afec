"""Runs encoders over a link."""

from pathlib import Path

from salz_host.device.remote import SALZ, RemoteCompressor

TIMED = 16384  # bytes at the start of a file
SMALL = {"window": 512, "lookahead": 64}
LARGE = {"window": 6144}
_TREES = {"bt": "binary_tree", "st": "suffix_tree"}


def compress(link, data, options, maker=SALZ):
    """Return the stream and its Usage."""
    stream = bytearray()
    compressor = RemoteCompressor(link, stream.extend, options, maker)
    compressor.write(data)
    compressor.close()
    return bytes(stream), compressor.usage


def cycles(link, data, options, maker=SALZ):
    return round(compress(link, data[:TIMED], options, maker)[1].cycles_per_byte)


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
