"""What a match means, in every format."""


def copy_match(out: bytearray, distance: int, length: int) -> None:
    start = len(out) - distance
    if length <= distance:
        out += out[start : start + length]
    else:
        out += (out[start:] * (length // distance + 1))[:length]
