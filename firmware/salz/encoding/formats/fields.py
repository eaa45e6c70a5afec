"""The settings of the formats that model their data: fields and samples."""

from . import ON_BOARD, in_range, load

if not ON_BOARD:
    from .port import Any


def complete(settings: Any, format: Any, window: Any, lookahead: Any, record: Any) -> None:
    """Fill in what Settings leaves open."""
    if (format == "samples") != (record is not None):
        raise ValueError('format="samples" and record go together, as in record="<Ihhh"')
    if settings.raw or settings.algorithm != "sparse" or settings.match != "longest":
        raise ValueError("%s takes none of raw, algorithm and match" % format)
    settings.format = settings.finder = format
    settings.frame = "own"
    settings.shortest = settings.index = 0
    if format == "fields":
        _fields(settings, 2048 if window is None else window, lookahead)
    else:
        load("layouts").complete(settings, window, lookahead, record)


def _fields(settings: Any, window: Any, lookahead: Any) -> None:
    if in_range("window", window, 128, 32768) % 64:
        raise ValueError("window must be a multiple of 64")
    if lookahead is None:
        lookahead = 256 if window > 512 else 128
    if type(lookahead) is not int or lookahead not in (64, 128, 256):
        raise ValueError("with fields, lookahead must be 64, 128 or 256")
    settings.coder = "trees"
    settings.window = window
    settings.lookahead = lookahead
    settings.spare = 16
    settings.step = lookahead - 48  # so that a field of 32 bytes is whole
    ring = 1 << len(bin(window)) - 3
    settings.key = ring - 1
    settings.model = 976
    settings.queue = 138 + ring // 16 + window // 45  # with the slots, the unrest and the suffixes
    settings.code = bytes((2, 2, window // 64 - 1 & 255, window - 64 >> 14))
