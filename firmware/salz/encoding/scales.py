"""The scales that a float's form may stand for: the powers of 2 and 10 that readings are cut to.

A float times its scale is a whole number, its reading. Kernels have no floats and no long integers,
so they know a scale as FACTORS[form] * 2 ** (142 - EXPONENTS[form]), where the factor has 14 bits.
"""

from ..runtime.port import array, const

_LEAST_FACTOR = const(1 << 13)
_WHOLE_EXPONENT = const(142)  # that of a float whose highest 16 bits are its whole part


def _tables() -> "tuple[array[int], bytearray]":
    factors, exponents = array("H", [0]), bytearray(1)  # form 0 is no form
    scales = [2**power for power in range(15)] + [10**power for power in range(1, 7)]
    for scale in sorted(scales, reverse=True):
        factor, exponent = scale * _LEAST_FACTOR, _WHOLE_EXPONENT + 13
        while factor >= 2 * _LEAST_FACTOR:
            factor //= 2
            exponent -= 1
        factors.append(factor)
        exponents.append(exponent)
    return factors, exponents


FACTORS, EXPONENTS = _tables()
