"""Cuts a record into fields and lanes. docs/format.md is the specification."""

import re
import struct
from typing import NamedTuple

_ITEM = r"([2-9]|[1-9][0-9]{1,2})?([xscbB?hHeiIlLfqQd])"
_MOST_BYTES = 256
_FORMS = {"f": 22} | dict.fromkeys("bB", 16) | dict.fromkeys("hHiIlL", 32)


class Field(NamedTuple):
    offset: int
    size: int
    big_endian: bool
    floating: bool
    repeats: bool
    forms: int  # how many it may have, in version 4


def is_sound(record: str) -> bool:
    if not re.fullmatch(f"[<>](?:{_ITEM})+", record):
        return False
    return struct.calcsize(record) <= _MOST_BYTES


def fields_of(record: str) -> list[Field]:
    found = []
    offset = 0
    for digits, code in re.findall(_ITEM, record):
        count = int(digits or 1)
        if text := code in "xs":
            sizes = [min(count - at, 8) for at in range(0, count, 8)]
        else:
            sizes = [struct.calcsize("<" + code)] * count
        for size in sizes:
            repeats = size > 1 if text else code in "fd"
            big_endian = record[0] == ">" and not text
            forms = _FORMS.get(code, 0)
            found.append(Field(offset, size, big_endian, code in "efd", repeats, forms))
            offset += size
    return found
