"""Encodes the pinned vectors. A board's link is slow, so each piece of input crosses it once."""

import binascii
import gc
import hashlib
import io

import salz

known = []


def fingerprint(new_pieces, numbers, options):
    """`numbers` are those of known pieces, with None for a flush."""
    known.extend([binascii.a2b_base64(text) for text in new_pieces])
    gc.collect()
    stream = io.BytesIO()
    with salz.Compressor(stream, **options) as compressor:
        for number in numbers:
            if number is None:
                compressor.flush()
            else:
                compressor.write(known[number])
    data = stream.getvalue()
    return "%d %s" % (len(data), hashlib.sha256(data).digest().hex()[:32])
