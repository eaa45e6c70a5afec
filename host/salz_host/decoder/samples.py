"""Decodes the samples format. docs/format.md is the specification."""

import collections
import struct
from typing import Literal

from ..errors import damaged
from .layouts import Field, fields_of
from .ranges import FRESH, BlockDecoder, Reader, Tree

_YOUNG = 128  # records for which the weights learn faster
_COSTS = [abs(number).bit_length() for number in range(-128, 128)]


def _cost(error: int) -> int:
    return _COSTS[error + 128] if -128 <= error < 128 else 7 + _COSTS[(error >> 8) + 128 & 255]


def _size(run: Reader, cells: Tree, first: int, least: int) -> int:
    """Return the bits of a number that is not 0. Its cells are five, from `first` on."""
    size = least
    while run.bit(cells, first + min(size - least, 4)):
        size += 1
        if size > 16:
            raise damaged("a number is too large")
    return run.plain(least) if size == least else 1 << size - 1 | run.plain(size - 1)


def _count(run: Reader, cells: Tree) -> int:
    return run.bit(cells, 0) and 1 + _size(run, cells, 1, 0)


class _Lane:
    __slots__ = ("cells", "change", "half", "missed", "scale", "scores", "shift", "weights")

    def __init__(self, shift: int, width: int) -> None:
        self.shift = shift  # within the field
        self.half = 1 << width - 1
        self.cells = [FRESH] * 4
        self.change = self.missed = self.scale = 0
        self.scores = 0, 0, 0
        self.weights = [0] * 4


def _lanes(field: Field) -> list[_Lane]:
    bits = 8 * field.size - field.floating
    lanes = [_Lane(shift, min(bits - shift, 16)) for shift in range(0, bits, 16)]
    return lanes + [_Lane(bits, 1)] * field.floating


class SamplesDecoder(BlockDecoder):
    def __init__(self, record: str, window: int) -> None:
        super().__init__()
        self._size = struct.calcsize(record)
        self._depth = window // self._size
        self._fields = [(field, _lanes(field), [FRESH] * 6) for field in fields_of(record)]
        # Each field's values, the newest first.
        self._values = [collections.deque([0] * self._depth, self._depth) for _ in self._fields]
        self._cut = bytearray()  # a record that comes byte by byte
        self._steps = [FRESH] * 6, [FRESH] * 6
        self._value_cells, self._stride_cells, self._slip_cells = ([FRESH] * 6 for _ in range(3))
        self._scale_cells = [FRESH] * 155
        self._taps = [0, 0, 0]
        self._missed = self._age = 0

    def block(self, run: Reader, out: bytearray, limit: int) -> None:
        while (step := _count(run, self._steps[bool(self._cut)])) != 1:
            if step > 257 or self._cut and not step:
                raise damaged("a record is out of step")
            if step:
                out.append(step - 2)
                self._take_byte(step - 2)
            else:
                self._record(run, out)
            if len(out) > limit:
                raise damaged("a segment is too long")

    def _take_byte(self, byte: int) -> None:
        self._cut.append(byte)
        if len(self._cut) == self._size:
            for (field, _, _), values in zip(self._fields, self._values, strict=True):
                data = self._cut[field.offset : field.offset + field.size]
                values.appendleft(int.from_bytes(data, _order(field)))
            self._cut.clear()

    def _record(self, run: Reader, out: bytearray) -> None:
        for (field, lanes, cells), values in zip(self._fields, self._values, strict=True):
            how = _count(run, cells) if field.repeats else 1
            if how == 1:
                value = self._by_lanes(run, lanes, values[0])
            else:
                value = self._repeat(run, how, values) % (1 << 8 * field.size)
            values.appendleft(value)
            out += value.to_bytes(field.size, _order(field))
        self._age += 1

    def _repeat(self, run: Reader, how: int, values: collections.deque[int]) -> int:
        if not how:
            return values[0]
        back = 1 + _count(run, self._value_cells if how == 2 else self._stride_cells)
        slip = 0 if how == 2 else _count(run, self._slip_cells)
        if back >= self._depth or how > 4 or slip > 4:
            raise damaged("a match starts before the window")
        if how == 2:
            return values[back]
        step = values[back - 1] - values[back]
        return values[0] + (step if how == 3 else -step) + (0, 1, -1, 2, -2)[slip]

    def _by_lanes(self, run: Reader, lanes: list[_Lane], last: int) -> int:
        value = carry = 0
        pace = 4 if self._age < _YOUNG else 1
        for lane in lanes:
            residue = 0
            self._missed = lane.missed = run.bit(lane.cells, 2 * lane.missed + self._missed)
            if lane.missed:
                group = lane.scale >> 3
                bits = _size(run, self._scale_cells, 5 * group, max(group - 1 >> 1, 1))
                residue = ~(bits >> 1) if bits & 1 else (bits >> 1) + 1
                lane.scale += 16 * _cost(residue) - lane.scale + 2 >> 2

            a, b, c = self._taps
            own, half, weights = lane.change, lane.half, lane.weights
            weighed = weights[0] * a + weights[1] * b + weights[2] * c + weights[3] * own + 128 >> 8
            none, same, mixed = scores = lane.scores
            guess = (0, own, weighed)[scores.index(min(scores))]
            change = lane.change = (guess + residue + half & 2 * half - 1) - half
            total = (last >> lane.shift & 0xFFFF) + carry + change
            value |= (total & 2 * half - 1) << lane.shift
            carry = total >> 16

            lane.scores = (
                none - (none >> 4) + 4 * _cost(change),
                same - (same >> 4) + 4 * _cost(change - own),
                mixed - (mixed >> 4) + 4 * _cost(change - weighed),
            )
            if change != weighed:
                nudge = pace if change > weighed else -pace
                lane.weights = [
                    (weight + nudge * ((tap > 0) - (tap < 0)) + 2048 & 4095) - 2048
                    for weight, tap in zip(weights, (a, b, c, own), strict=True)
                ]
            if not lane.shift:
                self._taps = [change, a, b]
        return value


def _order(field: Field) -> Literal["big", "little"]:
    return "big" if field.big_endian else "little"
