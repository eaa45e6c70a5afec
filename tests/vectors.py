"""The pinned vectors: each one's input and options. vectors.json holds their outputs' hashes.

`python tests/vectors.py` adds those that are new. It never changes one that is pinned.
"""

import base64
import hashlib
import json

from packed import any_forms, any_layout
from shapes import SHAPES, shaped, table
from support import FIELDS, PAIRS, ROOT, SAMPLES, cut_up, encode, load

PINS = ROOT / "tests" / "vectors.json"
SAMPLE = (ROOT / "tests" / "streams" / "sample.bin").read_bytes()
RECORDS = (ROOT / "tests" / "streams" / "records.bin").read_bytes()
MODELLED = [FIELDS, SAMPLES]


def _fields():
    flushed = [SAMPLE[:333], None, SAMPLE[333:334], None, SAMPLE[334:1200]]
    yield "empty", [], {}
    yield "whole", [SAMPLE], {}
    yield "flushed", flushed, {"window": 256, "lookahead": 64, "restart": 1000}
    yield "shapes", [shaped(name, 400) for name in SHAPES], {}
    yield "odd numbers", [table(seed, 8) for seed in range(6)], {"window": 1024}


def _samples():
    flushed = [SAMPLE[:333], None, SAMPLE[333:334], None, SAMPLE[334:1200]]
    yield "empty", [], {"record": "<h"}
    yield "wrong layout", flushed, {"record": ">Ib3sf", "restart": 1000}
    yield "records", [RECORDS], {"record": "<Ihhf"}
    for seed in range(4):
        record, data = any_layout(seed, 25)
        yield f"layout {seed}", cut_up(data, seed), {"record": record}
    for seed in range(6):
        record, data = any_forms(seed, 40)
        yield f"forms {seed}", [data], {"record": record}


def cases(algorithm, format):
    if format in ("fields", "samples"):
        for name, pieces, options in _fields() if format == "fields" else _samples():
            yield f"{format} {name}", pieces, options | {"format": format}
        return
    pair = {"algorithm": algorithm, "format": format}
    flushed = [SAMPLE[:333], None, SAMPLE[333:334], None, SAMPLE[334:1200]]
    for name, pieces, options in (
        ("empty", [], {"window": 1024, "lookahead": 128}),
        ("whole", [SAMPLE], {"window": 1024, "lookahead": 128}),
        ("default sizes", [SAMPLE[:1500]] * (3 if algorithm == "sparse" else 1), {}),
        ("flushed", flushed, {"window": 256, "lookahead": 32, "restart": 1000}),
        ("raw", flushed, {"window": 64, "lookahead": 8, "match": "first", "raw": True}),
    ):
        yield f"{algorithm} {format} {name}", pieces, pair | options


def fingerprint(stream):
    return f"{len(stream)} {hashlib.sha256(stream).hexdigest()[:32]}"


def fingerprints(link, vectors):
    """Yield each vector's name and its output's fingerprint, made over `link` or under CPython."""
    known = []
    if link:
        load(link, "pinned")
    for name, pieces, options in vectors:
        if link:
            new = [piece for piece in dict.fromkeys(pieces) if piece not in [None, *known]]
            known += new
            numbers = [None if piece is None else known.index(piece) for piece in pieces]
            yield name, link.call("fingerprint", list(map(base64.b64encode, new)), numbers, options)
        else:
            yield name, fingerprint(encode(pieces, **options))


def mismatches(link, pairs):
    """Return the names of the vectors whose output is not the pinned one."""
    pins = json.loads(PINS.read_text())
    vectors = (vector for pair in pairs for vector in cases(*pair))
    return [name for name, found in fingerprints(link, vectors) if found != pins[name]]


if __name__ == "__main__":
    made = {n: fingerprint(encode(p, **o)) for pair in PAIRS + MODELLED for n, p, o in cases(*pair)}
    PINS.write_text(json.dumps(made | json.loads(PINS.read_text()), indent=1) + "\n")
