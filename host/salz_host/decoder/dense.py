"""Decodes the dense format's range-coded tokens. docs/format.md is the specification."""

from ..errors import damaged
from .matches import copy_match

_AFTER_ZERO = [chance + (4096 - chance >> 5) for chance in range(4096)]
_AFTER_ONE = [chance - (chance >> 5) for chance in range(4096)]
_WIDTHS = [tuple(range(count)) for count in range(5)]
_FRESH = 0xFFFFFF
_LONGEST_TOKEN = 40  # bytes, with the three that begin a run of the coder


class DenseDecoder:
    """A TokenDecoder. It holds back the last bytes of a payload until more come or a block ends."""

    def __init__(self, window: int) -> None:
        self._window = window
        # Groups of trees: kinds, highs, lows, steps, older, distances, their bits, lengths, theirs.
        counts = (16, 4, 16, 1, 1, 1, 1, 8, 8)
        self._model = [[[2048] * 16 for _ in range(count)] for count in counts]
        self._recent = [1, 2, 3, 4]
        self._kind = 0
        self._span = 0  # 0 between runs of the coder
        self._code = 0
        self._rest = b""
        self._at = 0

    def decode(self, payload: bytes, out: bytearray, limit: int, last: bool) -> None:
        data = self._rest + payload
        size = len(data)
        stop = size + 2 if last else size - _LONGEST_TOKEN
        data += bytes(_LONGEST_TOKEN + 3)
        kinds, highs, lows, (steps,), (older,), (distances,), (distance_bits,) = self._model[:7]
        lengths, length_bits = self._model[7:]
        recent, kind = self._recent, self._kind
        span, code, at = self._span, self._code, self._at
        after_zero, after_one = _AFTER_ZERO, _AFTER_ONE
        one, two, three, four = _WIDTHS[1:]

        def field(tree: list[int], bits: tuple[int, ...], node: int = 1) -> int:
            """Go down `tree`, one step for each of `bits`. Return them, behind those of `node`."""
            nonlocal span, code, at
            for _ in bits:
                chance = tree[node]
                bound = (span >> 6) * chance >> 6
                if code < bound:
                    span = bound
                    tree[node] = after_zero[chance]
                    node += node
                else:
                    span -= bound
                    code -= bound
                    tree[node] = after_one[chance]
                    node += node + 1
                if span < 0x10000:
                    span <<= 8
                    code = code << 8 | data[at]
                    at += 1
            return node

        def number(tree: list[int], width: int) -> int:
            """Read the `width` bits behind a number's leading 1. Each node is the last four."""
            value = field(tree, _WIDTHS[min(width, 4)])
            for _ in range(width - 4):
                value += value + (field(tree, one, value & 15) & 1)
            return value

        while at <= stop:
            if not span:
                if at == size:
                    break
                span, code = _FRESH, int.from_bytes(data[at : at + 3], "big")
                at += 3
                if code == _FRESH:
                    raise damaged("its code is out of range")
            guess = out[-recent[0]] if out else 0
            tree = kinds[kind + (guess >> 4 & 3)]
            node = field(tree, two)
            if node == 4:
                if kind > 4:
                    out.append(guess & 240 | guess + field(steps, four) & 15)
                else:
                    out.append((guess & 240) + field(lows[guess >> 4], four) - 16)
                kind = 0
                continue
            if node == 5:
                high = field(highs[guess >> 4 & 3], four) - 16 ^ guess >> 4
                out.append(16 * high + field(lows[high], four) - 16)
                kind = 4
                continue
            node = field(tree, one, node)
            if node == 15:
                # One byte ends the run if any two bytes after it would leave the code in range.
                floor = code - (data[at - 2] << 8 | data[at - 1])
                at -= 2 if 0 <= floor <= span - 0x10000 else 1
                span = 0
                continue
            # The length's tree depends on the distance, which therefore comes first.
            if node == 13:
                distance = number(distance_bits, field(distances, four) - 16)
                recent.pop()
            else:
                distance = recent.pop(field(older, two) - 4 if node == 14 else 0)
            recent.insert(0, distance)
            start = len(out) - distance
            if start < 0 or distance > self._window:
                raise damaged("a match starts before the window")
            width = field(lengths[(node == 13) * 4 + (out[start] >> 4 & 3)], three) - 8
            length = number(length_bits[width], width) + 1
            copy_match(out, distance, length)
            if len(out) > limit:
                break
            kind = 8 if node == 12 else 12
        if len(out) > limit:
            raise damaged("a segment is too long")
        if last and (span or at != size):
            raise damaged("it ends inside a token")
        kept = 0 if last else min(at, 2)  # an end mark looks back at two bytes
        self._rest, self._at = data[at - kept : size], kept
        self._span, self._code, self._kind = span, code, kind
