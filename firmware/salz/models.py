"""The settings of the formats that model their data: fields and samples."""

from . import ON_BOARD, in_range, load

if not ON_BOARD:
    from .port import Any, const

# Cells of the work of finders/samples.py.
_QUEUE_AT = const(10)
_QUEUE_BRIM = const(11)
_RECORD_SIZE = const(13)
_LANES_END = const(14)
_HISTORY = const(16)
_LANES_AT = const(17)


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
    elif lookahead is not None:
        raise ValueError("samples takes no lookahead")
    else:
        _samples(settings, window, load("layouts").spelled(record))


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


def _samples(settings: Any, window: Any, record: str) -> None:
    layout = load("layouts").Layout(record)
    size = settings.unit = layout.size
    settings.coder = "residues"
    settings.restart = max(settings.restart - settings.restart % size, size)
    settings.step = size * max(240 // size, 1)
    settings.lookahead = settings.step + 1  # so that only a block's end meets the data's
    settings.key = settings.window = 0
    settings.model = layout.cells

    # The queue holds whole records, and a block's end.
    end = _LANES_AT + 5 * len(layout.lanes)
    most = 1 + len(layout.lanes) + 2 * layout.repeats
    room = most * max(60 // most, 1)
    settings.queue = end + room + 1

    # History is of use only for fields that may repeat. By default it has what 2 KiB leaves.
    if window is None:
        window = max(min(2048 - settings.memory(), 48 * size), 4 * size)
    depth = max(min(in_range("window", window, 1, 32768) // size, 255 * layout.repeats, 255), 1)
    settings.window = size * depth
    settings.preset = {
        _QUEUE_AT: end,
        _QUEUE_BRIM: end + room - most,
        _RECORD_SIZE: size,
        _LANES_END: end,
        _HISTORY: depth,
    }
    for number, lane in enumerate(layout.lanes):
        settings.preset[_LANES_AT + 5 * number] = lane
    settings.code = bytes((2, 3, depth, len(record))) + record.encode()
