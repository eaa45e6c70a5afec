"""Which modules share a bundle, and which bundles each feature needs.

Modules share one if they load together. Each further bundle costs a Pico up to 4 KiB of flash, and
about 13 ms to find. Each module that is loaded for nothing costs about 1.5 times its size in RAM.
"""

from collections.abc import Iterable


def _in(folder: str, names: str) -> list[str]:
    return [f"{folder}.{name}" for name in names.split()]


BUNDLES = {
    # Both the logger and the readers use the entries.
    "__init__": [
        "__init__",
        *_in("runtime", "buffers checks features port stack"),
        "storage.entries",
    ],
    "threadless": ["runtime.threadless"],
    # The logger and a mount each load only what a wake needs, and share the rest.
    "disk": ["runtime.shield", *_in("storage", "appending claims disk names turn")],
    "log": ["log", *_in("storage", "backlog journal line writer")],
    "stores": _in("storage", "options pacing room store usage"),
    "marks": ["storage.marks"],
    # A size needs only these two besides, and nothing that writes.
    "survey": _in("mounts", "listing subfolders") + _in("storage", "file heading landmarks survey"),
    "whole": _in("storage", "seals snapshot spans waiting whole"),
    "parts": _in("storage", "batch direct marker parts"),
    "removal": _in("storage", "bookmarks removal"),
    "mounting": _in("mounts", "appender file mount preloading"),
    "upkeep": _in("mounts", "ages limits upkeep"),
    "folder": ["mounts.folder"],
    "files": _in("mounts", "reading renaming"),
    "compressor": ["compressor", "runtime.adapter", "runtime.outlet"],
    # Plans stay apart from their kernels, as a journal checks its options at each wake.
    "settings": ["settings", *_in("encoding.formats", "fields matches plan")],
    "layouts": _in("encoding", "formats.samples layouts scales"),
    "encoder": _in("encoding", "encoder frames.crc frames.own rounds.matches"),
    "fields": [
        *_in("encoding", "coders.choices coders.trees rounds.fields"),
        *_in("encoding.finders", "changes classes fields looks numbers prices references similar"),
    ],
    "samples": [
        *_in("encoding", "coders.residues rounds.samples"),
        *_in("encoding.finders", "forms guesses readings repeats samples"),
    ],
    "sparse": ["encoding.finders.sparse"],
    "dense": _in("encoding", "coders.dense rounds.default"),
    "huffman": _in("encoding", "coders.huffman frames.gzip frames.zlib"),
    "paper": ["encoding.coders.fixed", *_in("encoding.finders", "a1 a2 a3 parse")],
    "suffixes": _in("encoding.finders", "lookup suffixes"),
    "search": ["search"],
    "packer": ["packets.packer"],
    "unpacker": ["packets.unpacker"],
    "reading": _in(
        "decoding", "cursor decompressor members plain reader reading scan segments sources"
    ),
    "read_log": _in("decoding", "latest log_reader logs starts"),
    "decoder": _in("decoding", "decoder events kernels.filling kernels.fixed kernels.ranges"),
    "read_dense": ["decoding.kernels.dense"],
    "read_samples": _in("decoding.kernels", "guesses readings repeats residues samples"),
    "read_fields": _in("decoding.kernels", "changes fields numbers slots trees words"),
}

# The modules that programs import, and those of their own imports that they must go on offering.
PUBLIC = {
    "__init__": [],
    "compressor": [],
    "log": ["behind", "claims", "opened"],  # where the host finds the logs that it must close
    "search": [],
    "settings": [],
}

_ALWAYS = """__init__ compressor disk encoder log marks parts removal settings stores survey
threadless whole"""
_READING = "decoder layouts read_dense read_fields read_log read_samples reading"
# The bundles that each feature needs besides those.
FEATURES = {
    "fields": "fields",
    "samples": "layouts samples",
    "dense": "dense sparse",
    "gzip": "huffman sparse",
    "zlib": "huffman sparse",
    "lzss": "paper sparse suffixes",
    "lz77": "paper sparse suffixes",
    "a1": "paper sparse suffixes",
    "a2": "paper sparse suffixes",
    "a3": "paper sparse suffixes",
    "reading": _READING,
    "mount": f"fields files folder mounting upkeep {_READING}",
    "packets": "decoder fields packer read_fields unpacker",
    "search": "search suffixes",
}
_FORMATS = "fields samples dense gzip lzss".split()  # one of each that has bundles of its own


def bundles_for(features: Iterable[str]) -> set[str]:
    """The logger is always among them. If no feature brings it a format, it gets its default."""
    bundles = {bundle for feature in features for bundle in FEATURES[feature].split()}
    if set(_FORMATS) <= set(left_out(bundles)):
        bundles.update(FEATURES["dense"].split())
    return bundles | set(_ALWAYS.split())


def left_out(bundles: set[str]) -> tuple[str, ...]:
    """Return the features that these bundles are not enough for."""
    return tuple(name for name, needs in FEATURES.items() if not bundles.issuperset(needs.split()))
