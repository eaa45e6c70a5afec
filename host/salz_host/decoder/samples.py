"""Decodes the samples format. docs/format.md is the specification."""

import collections
import struct
from typing import Literal

from ..errors import damaged
from .forms import changed_float, echoed
from .layouts import Field, fields_of
from .ranges import FRESH, BlockDecoder, Reader, Tree

_YOUNG = 128  # records for which the weights learn faster
_FIRST_FORM_STEP = 258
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
    __slots__ = ("cells", "change", "form", "half", "missed", "scale", "scores", "shift", "weights")

    def __init__(self, shift: int, width: int) -> None:
        self.shift = shift  # within the field
        self.half = 1 << width - 1
        self.cells = [FRESH] * 4
        self.form = 0  # of its field, if it is the first lane
        self.change = self.missed = self.scale = 0
        self.scores = 0, 0, 0
        self.weights = [0] * 4


def _lanes(field: Field) -> list[_Lane]:
    bits = 8 * field.size - field.floating
    lanes = [_Lane(shift, min(bits - shift, 16)) for shift in range(0, bits, 16)]
    return lanes + [_Lane(bits, 1)] * field.floating


class SamplesDecoder(BlockDecoder):
    def __init__(self, record: str, window: int, version: int) -> None:
        super().__init__()
        self._is_version_2 = version == 2
        self._size = struct.calcsize(record)
        self._depth = window // self._size
        self._fields = [(field, _lanes(field), [FRESH] * 6) for field in fields_of(record)]
        self._lanes = [(field, lane) for field, lanes, _ in self._fields for lane in lanes]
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
            if self._cut and not 0 < step < _FIRST_FORM_STEP:
                raise damaged("a record is out of step")
            if step >= _FIRST_FORM_STEP:
                self._set_form(*divmod(step - _FIRST_FORM_STEP, 32))
            elif step:
                out.append(step - 2)
                self._take_byte(step - 2)
            else:
                self._record(run, out)
            if len(out) > limit:
                raise damaged("a segment is too long")

    def _set_form(self, number: int, form: int) -> None:
        if not self._is_version_2 and number < len(self._lanes):
            field, lane = self._lanes[number]
            if not lane.shift and form < field.forms:
                lane.form = form
                return
        raise damaged("a record is out of step")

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
                value = self._by_lanes(run, field, lanes, values[0])
            else:
                value = self._repeat(run, how, values)
            value %= 1 << 8 * field.size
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

    def _by_lanes(self, run: Reader, field: Field, lanes: list[_Lane], last: int) -> int:
        form = lanes[0].form
        if form and field.floating:
            return changed_float(last, form, self._change(run, lanes[0]))
        shift, has_echo = divmod(form, 2)
        value = carry = 0
        for lane in lanes:
            total = (last >> lane.shift & 0xFFFF) + carry + (self._change(run, lane) << shift)
            value |= (total & 2 * lane.half - 1) << lane.shift
            carry = total >> 16
        return echoed(value, field.size, shift) if has_echo else value

    def _change(self, run: Reader, lane: _Lane) -> int:
        residue = 0
        self._missed = lane.missed = run.bit(lane.cells, 2 * lane.missed + self._missed)
        if lane.missed:
            group = lane.scale >> 3
            least = max(group - 1 >> 1, 1 if self._is_version_2 else 0)
            bits = _size(run, self._scale_cells, 5 * group, least)
            residue = ~(bits >> 1) if bits & 1 else (bits >> 1) + 1
            lane.scale += 16 * _cost(residue) - lane.scale + 2 >> 2

        a, b, c = self._taps
        own, half = lane.change, lane.half
        of_a, of_b, of_c, of_own = lane.weights
        exact = (of_a >> 2) * a + (of_b >> 2) * b + (of_c >> 2) * c + (of_own >> 2) * own
        weighed = exact + 512 >> 10
        none, same, mixed = scores = lane.scores
        guess = (0, own, weighed)[scores.index(min(scores))]
        if exact < guess * 1024 and not self._is_version_2:
            residue = -residue
        change = lane.change = (guess + residue + half & 2 * half - 1) - half

        miss = change - weighed
        lane.scores = (
            none - (none >> 4) + 4 * _cost(change),
            same - (same >> 4) + 4 * _cost(change - own),
            mixed - (mixed >> 4) + 4 * _cost(miss),
        )
        if miss:
            strength = 16 if self._is_version_2 else min(32 * abs(miss) >> (none >> 6), 32)
            nudge = (strength if miss > 0 else -strength) * (4 if self._age < _YOUNG else 1)
            lane.weights = [
                (weight + nudge * ((tap > 0) - (tap < 0)) + 0x8000 & 0xFFFF) - 0x8000
                for weight, tap in zip(lane.weights, (a, b, c, own), strict=True)
            ]
        if not lane.shift:
            self._taps = [change, a, b]
        return change


def _order(field: Field) -> Literal["big", "little"]:
    return "big" if field.big_endian else "little"
