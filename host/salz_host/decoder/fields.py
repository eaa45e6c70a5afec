"""Decodes the fields format. docs/format.md is the specification."""

import functools
import operator
import re
from typing import NamedTuple

from ..errors import damaged
from .ranges import BlockDecoder, Reader, Tree, integer_block, tree

_SAME, _NUMBER, _TEXT, _JUMP = range(4)
_FIELD = re.compile(rb"[0-9]{8}|[-.\w\r]{0,31}[^-.\w\r]|[-.\w\r]{1,32}")
_LETTER = re.compile(rb"[A-Za-z_]")
_DIGITS = re.compile(rb"(-?)(?=[0-9])(0*[0-9]{0,8})(?:\.([0-9]{1,15}))?")
_KINDS = bytes(
    1 if byte in b"-0123456789" else 2 if _FIELD.fullmatch(bytes((byte, 0))) else 0
    for byte in range(256)
)
_LIMIT = 10**8
_NO_SLOT = 64
_CERTAIN = 7 << 4 | 15  # a cell that expects a 1


class _Shape(NamedTuple):
    """What follows from a field's bytes alone."""

    text: bytes
    size: int
    kind: int
    slot: int
    is_long_number: bool
    columns: int  # that it moves on by; or 0 if it ends a line


@functools.lru_cache(4096)
def _shape(text: bytes) -> _Shape:
    size = len(text)
    slot = _NO_SLOT
    word = size > 3 and _LETTER.search(text)
    if size > 3:
        a, b, c, d = text[:4]
        if word:
            a, b, c, d = a + 8 * text[-4], b + 8 * text[-3], c + 8 * text[-2], d + 8 * text[-1]
        slot = ((((size * 33 + a) * 33 + b) * 33 + c) * 33 + d) * 157 >> 6 & 63
    columns = 1 + text[0] + 3 * text[-2] if size > 1 and text[0] > 57 else 1
    return _Shape(
        text, size, _KINDS[text[0]], slot, size > 6 and not word, 0 if text[-1] == 10 else columns
    )


def _number(text: bytes) -> tuple[int, int, int, int, bytes] | None:
    """Return a field's value, decimals, width, the width that it is padded to, and its tail."""
    found = _DIGITS.match(text, 0, len(text) - 4 if text[-4:-1] == b"000" and len(text) > 7 else 32)
    if not found:
        return None
    sign, whole, fraction = found.groups(b"")
    digits = whole + fraction
    excess = len(digits.lstrip(b"0")) - 8
    if excess > 0:
        digits, fraction = digits[:-excess], fraction[:-excess]
    end = len(sign) + len(digits) + bool(fraction)
    width = len(whole)
    return int(sign + digits), len(fraction), width, width if whole[0] == 48 else 1, text[end:]


class _Column:
    __slots__ = ("block", "change", "flags", "steadiness")

    def __init__(self) -> None:
        self.block = integer_block()
        self.flags = tree(3)  # four for a change, two for a jump, and two for a number
        self.change = self.steadiness = 0


class FieldsDecoder(BlockDecoder):
    def __init__(self, window: int) -> None:
        super().__init__()
        self._window = window
        self._text = bytearray(window)
        self._ring = (1 << window.bit_length() - 1) - 1
        self._unrest = bytearray(self._ring + 1)
        self._shapes: dict[int, _Shape] = {}  # of whole fields, by where they begin
        self._slots = [window] * (_NO_SLOT + 1)
        self._former = 0  # the distance before the last jump
        self._walk = 1, _SAME, 0, window, window  # distance, last step, column, two lines' starts
        self._columns = [_Column() for _ in range(16)]
        self._ends = tree(1)
        self._changes, self._jumps, self._misses = tree(6), tree(4), tree(4)
        self._ways = [tree(2) for _ in range(3)]
        self._slot_tree, self._distances = tree(6), integer_block()
        self._decimals = [tree(4) for _ in range(4)]
        self._oddities = [tree(2), tree(2)]
        self._near, self._far = ([tree(4) for _ in range(4)] for _ in range(2))
        self._nudges, self._lone_highs, self._lone_lows = tree(4), tree(4), tree(4)
        self._nibbles = [tree(4) for _ in range(8)]

    def block(self, run: Reader, out: bytearray, limit: int) -> None:
        bit = run.bit
        window, text, ring, unrests = self._window, self._text, self._ring, self._unrest
        slots, columns, changes, ends = self._slots, self._columns, self._changes, self._ends
        shapes = self._shapes
        distance, last, column, line, previous = self._walk
        begin = pos = len(text)
        most = pos + limit - len(out)
        final = False
        while not final:
            start = pos - distance
            reference = shapes.get(start)
            if whole := reference is not None:
                field, size, kind, slot, is_long_number, moves = shape = reference
            else:
                field, size, kind, slot, is_long_number, moves = shape = reference = self._at(start)
                whole = start + size < pos
            pattern = start
            if is_long_number and start < previous and last != _JUMP:
                back, slots[slot] = pos - slots[slot] & 0xFFFF, pos
                if size <= back < distance and text.startswith(field[:2], pos - back):
                    pattern = pos - back
                    whole = pattern in shapes and shapes[pattern].size == size
                    shape = (
                        shapes[pattern] if whole else _shape(bytes(text[pattern : pattern + size]))
                    )
                    field, _, _, _, _, moves = shape
            unrest = unrests[start - window & ring]
            if kind == 1 and last != _JUMP:
                changed = bit(columns[column].flags, unrest)
            else:
                changed = bit(changes, unrest * 12 + kind * 4 + last)
            if not changed:
                if last == _JUMP:
                    slots[slot] = pos
                last = _SAME
                if size == 3 and text[-1] == 42 and 1 < pos - line <= 128 and text[line] == 36:
                    check = functools.reduce(operator.xor, text[line + 1 : -1], 0)
                    shape, whole = _shape(b"%02X" % check + field[2:]), False
                    field, _, _, _, _, moves = shape
                text += field
                unrests[pos - window & ring] = unrest - 1 if unrest else 0
            else:
                way = -1
                flags = columns[column].flags
                usual = kind == 1 and bit(flags, 6)
                if last != _JUMP and not usual:
                    if (
                        bit(flags, 4 + (unrest > 1))
                        if kind == 1
                        else bit(self._jumps, unrest * 3 + kind)
                    ):
                        way = run.bits(self._ways[kind], 2)
                last = _TEXT
                whole = True
                if way < 0:
                    if usual or kind == 1 and bit(flags, 7):
                        old = _number(field)
                        if not old:
                            raise damaged("a number has no pattern")
                        if self._put_number(run, columns[column], old, bool(usual)):
                            text += old[4]
                            last = _NUMBER
                        else:
                            self._spell(run, pos, pattern + size - len(old[4]), False, 0)
                        whole = not _KINDS[text[-1]] and bool(_FIELD.fullmatch(text, pos))
                    else:
                        self._spell(run, pos, pattern, size == 1, 0)
                else:
                    back = self._way_out(run, way, pos)
                    if back <= 0:
                        final, whole = True, False
                        if not back:
                            break
                        self._spell(run, pos, pattern, size == 1, -back)
                    elif way == 3:
                        text += self._at(pos - back).text
                        whole = False
                    else:
                        self._former, distance, last = distance, back, _JUMP
                        continue
                if len(text) - pos > 32:
                    raise damaged("a field is too long")
                field, size, _, slot, _, moves = shape = _shape(bytes(text[pos:]))
                slots[slot] = pos
                unrests[pos - window & ring] = 3 if unrest else 2
                if size != reference.size and 8 < field[-1] == reference.text[-1] < 128:
                    distance = min(distance + size - reference.size, window)
            if whole:
                shapes[pos] = shape
            pos += size
            if moves:
                column = column + moves & 15
            else:
                column, previous, line = 0, line, pos
                final = bool(bit(ends, 0)) or final
            if pos > most:
                raise damaged("a segment is too long")
        self._walk = distance, last, column, line, previous
        out += text[begin:]
        if len(shapes) > 4 * window:
            self._shapes = {
                start: shape for start, shape in shapes.items() if start >= pos - window
            }

    def end_primer(self) -> None:
        """Get ready for a packet, whose records are blocks of a line, and come some time later."""
        self._ends[0] = _CERTAIN
        for column in self._columns:
            column.change = column.steadiness = 0
        self._shapes = {}  # which would only slow a copy

    def _at(self, start: int) -> _Shape:
        found = _FIELD.match(self._text, start)
        assert found
        return _shape(bytes(found[0]))

    def _way_out(self, run: Reader, way: int, pos: int) -> int:
        """Return a distance; or for the block's last field, its size made negative."""
        if way == 0:
            back = self._former or 1 << 16
        elif way == 1:
            back = run.integer(self._distances, 0)
        else:
            back = pos - self._slots[run.bits(self._slot_tree, 6)] & 0xFFFF or 1 << 16
        if not -32 < back <= self._window:
            raise damaged("a match starts before the window")
        return back

    def _put_number(
        self, run: Reader, column: _Column, old: tuple[int, int, int, int, bytes], usual: bool
    ) -> bool:
        """Append a number, and tell whether the old one's tail follows it."""
        value, decimals, width, padding, _ = old
        oddity = 0
        if not usual:
            places, decimals = decimals, run.bits(self._decimals[decimals & 3], 4)
            oddity = run.bits(self._oddities[places != decimals], 2)
            scaled = abs(value) * 10**decimals // 10**places
            value = 0 if scaled >= _LIMIT else -scaled if value < 0 else scaled
        change = run.integer(column.block, decimals * 13 >> 2)
        if column.steadiness > 1:
            change += column.change
        if 2 * abs(change - column.change) < abs(change):
            column.steadiness += column.steadiness < 3
        elif column.steadiness:
            column.steadiness -= 1
        column.change = change
        value += change
        if not -_LIMIT < value < _LIMIT:
            raise damaged("a number is too large")
        digits = b"%0*d" % ((width if oddity & 2 else padding) + decimals, abs(value))
        if decimals:
            digits = digits[:-decimals] + b"." + digits[-decimals:]
        self._text += b"-" + digits if value < 0 else digits
        return not oddity & 1

    def _spell(self, run: Reader, pos: int, guesses: int, lone: bool, size: int) -> None:
        """Append to the field that begins at `pos` until it is whole, or has `size` bytes."""
        text, bit, bits = self._text, run.bit, run.bits
        misses = 0
        count = len(text) - pos
        while count < (size or 32) and (size or count != 8 or not text[pos:].isdigit()):
            byte = guess = text[guesses]
            missed = 1
            if lone:
                lone = False
                high = bits(self._lone_highs, 4)
                lows: Tree = self._nibbles[0] if high else self._lone_lows
                byte = guess + 16 * high + bits(lows, 4) - 8 & 255
            elif not bit(self._misses, misses * 4 + (guess >> 5 & 3)):
                missed = 0
            elif misses & 1:
                high = bits(self._far[text[-1] >> 5 & 3], 4)
                byte = 16 * high + bits(self._nibbles[high & 7], 4)
            elif high := bits(self._near[guess >> 5 & 3], 4):
                high ^= guess >> 4
                byte = 16 * high + bits(self._nibbles[high & 7], 4)
            else:
                byte = guess & 240 | guess + bits(self._nudges, 4) & 15
            text.append(byte)
            if not (size or _KINDS[byte]):
                return
            count += 1
            guesses += 1
            misses = misses << 1 & 2 | missed
