"""The range decoder that fields and samples share. docs/format.md is the specification."""

from collections.abc import Callable
from typing import NamedTuple

from ..errors import damaged

Tree = list[int]  # of cells: the chance of a 0 in 4096ths, then four bits that count its uses

FRESH = 2048 << 4
_PADDING = 1024  # bytes, more than any step reads before the next check


def _adapted(cell: int, bit: int) -> int:
    chance, uses = cell >> 4, cell & 15
    rate = 2 + uses // 4
    chance += (7 - chance) >> rate if bit else -((chance - 4089) >> rate)
    return chance << 4 | min(uses + 1, 15)


_AFTER: list[list[int]] = []


def tree(width: int) -> Tree:
    return [FRESH] * (1 << width)


def integer_block() -> Tree:
    """Cells 1 to 15 are for the size, 16 and 17 for its top bit, and 18 for the sign."""
    return [FRESH] * 19


class Reader(NamedTuple):
    bit: Callable[[Tree, int], int]  # with that cell
    bits: Callable[[Tree, int], int]  # so many, down a tree
    plain: Callable[[int], int]
    integer: Callable[[Tree, int], int]  # with that block and scale
    position: Callable[[], tuple[int, int, int]]  # the bytes read, the span and the code


def reader(payload: bytes, tops: Tree) -> Reader:
    """Begin a run. The functions share its state as a closure, which Python is quickest with."""
    if not _AFTER:
        _AFTER.extend([_adapted(cell, bit) for cell in range(1 << 16)] for bit in (0, 1))
    after_zero, after_one = _AFTER
    data = payload + bytes(_PADDING)
    end = len(payload) + 4
    span, code, at = 0xFFFFFF, int.from_bytes(data[:3], "big"), 3
    if code == span:
        raise damaged("its code is out of range")

    def refill() -> None:
        nonlocal span, code, at
        while span < 0x10000:
            low = (data[at - 3] << 16 | data[at - 2] << 8 | data[at - 1]) - code
            span <<= 8
            code = code << 8 | data[at]
            at += 1
            if low & 0xFF0000 == 0xFF0000:
                span = min(span, 0x1000000 - (low << 8 & 0xFFFFFF))
                if code >= span:
                    raise damaged("its code is out of range")
        if at > end:
            raise damaged("it ends inside a token")

    def bit(cells: Tree, node: int) -> int:
        nonlocal span, code
        cell = cells[node]
        bound = (span >> 6) * (cell >> 4) >> 6
        if code < bound:
            span = bound
            cells[node] = after_zero[cell]
            if bound < 0x10000:
                refill()
            return 0
        span -= bound
        code -= bound
        cells[node] = after_one[cell]
        if span < 0x10000:
            refill()
        return 1

    def bits(cells: Tree, width: int) -> int:
        nonlocal span, code
        node, leaves = 1, 1 << width
        while node < leaves:
            cell = cells[node]
            bound = (span >> 6) * (cell >> 4) >> 6
            if code < bound:
                span = bound
                cells[node] = after_zero[cell]
                node += node
            else:
                span -= bound
                code -= bound
                cells[node] = after_one[cell]
                node += node + 1
            if span < 0x10000:
                refill()
        return node - leaves

    def plain(count: int) -> int:
        nonlocal span, code
        value = 0
        while count:
            taken = 8 if count > 8 else count
            count -= taken
            span >>= taken
            part, code = divmod(code, span)
            if part >> taken:
                raise damaged("its code is out of range")
            value = value << taken | part
            if span < 0x10000:
                refill()
        return value

    def integer(block: Tree, scale: int) -> int:
        symbol = bits(block, 4)
        size = symbol + scale & 15
        size += 16 * bit(block, 16 + (size >> 3))
        if not size:
            return 0
        if size > 29:
            raise damaged("a number is too large")
        negative = bit(block, 18)
        magnitude = 1 if size == 1 else 2 + bit(tops, symbol) << size - 2
        if size > 2:
            magnitude += plain(size - 2)
        return -magnitude if negative else magnitude

    return Reader(bit, bits, plain, integer, lambda: (at, span, code))


class BlockDecoder:
    """A TokenDecoder that waits for a block's whole payload, which is one run."""

    def __init__(self) -> None:
        self.tops = tree(4)
        self._payload = bytearray()

    def decode(self, payload: bytes, out: bytearray, limit: int, last: bool) -> None:
        self._payload += payload
        if last and self._payload:
            run = reader(bytes(self._payload), self.tops)
            self.block(run, out, limit)
            if run.position()[0] != len(self._payload) + 2:
                raise damaged("it ends inside a token")
            self._payload.clear()

    def block(self, run: Reader, out: bytearray, limit: int) -> None:
        """Append the data of the block that `run` is at."""
        raise NotImplementedError
