"""Seeded, edge-heavy columns of every numeric type, and their exact values."""

import functools
import math
import random
from fractions import Fraction

import numpy as np
import pyarrow as pa

ROWS = 2000
EDGES = 14

INTEGERS = [pa.int8(), pa.int16(), pa.int32(), pa.int64(), pa.uint8(), pa.uint16(), pa.uint32(), pa.uint64()]
FLOATS = [pa.float32(), pa.float64()]
DECIMALS = [
    pa.decimal32(4, 1),
    pa.decimal32(9, 9),
    pa.decimal64(12, 3),
    pa.decimal64(18, 0),
    pa.decimal128(9, 2),
    pa.decimal128(18, 9),
    pa.decimal128(20, 4),
    pa.decimal128(38, 0),
    pa.decimal128(38, 18),
    pa.decimal128(38, 30),
    pa.decimal128(5, -3),
    pa.decimal128(3, 10),
    pa.decimal256(10, 2),
    pa.decimal256(60, 30),
]
NUMERIC = INTEGERS + FLOATS + DECIMALS


def limits(kind):
    """The least and the greatest unscaled value."""
    if pa.types.is_decimal(kind):
        return 1 - 10**kind.precision, 10**kind.precision - 1
    if pa.types.is_unsigned_integer(kind):
        return 0, 2**kind.bit_width - 1
    return -(2 ** (kind.bit_width - 1)), 2 ** (kind.bit_width - 1) - 1


def scale_of(kind):
    return kind.scale if pa.types.is_decimal(kind) else 0


def from_unscaled(values, kind):
    size, signed = kind.bit_width // 8, limits(kind)[0] < 0
    data = b"".join((value or 0).to_bytes(size, "little", signed=signed) for value in values)
    valid = pa.array([value is not None for value in values], pa.bool_()).buffers()[1]
    return pa.Array.from_buffers(kind, len(values), [valid, pa.py_buffer(data)])


def unscaled(array):
    """Each value as a Python int or float, read from the bytes: a decimal's may pass its precision."""
    if not pa.types.is_decimal(array.type):
        return (array.view(pa.int64()) if pa.types.is_duration(array.type) else array).to_pylist()
    size = array.type.bit_width // 8
    cells = array.view(pa.binary(size)).to_pylist()
    return [None if cell is None else int.from_bytes(cell, "little", signed=True) for cell in cells]


def exact(value, kind):
    return Fraction(value) / Fraction(10) ** scale_of(kind)


def nearest_float(value, kind):
    """A rational, correctly rounded to a numpy float of the Arrow type."""
    if kind == pa.float64():
        return np.float64(float(value))
    guess = np.float32(float(value))
    around = [np.nextafter(guess, np.float32(side)) for side in (-np.inf, np.inf)]
    finite = [x for x in (guess, *around) if np.isfinite(x)]
    return min(finite, key=lambda x: abs(Fraction(float(x)) - value)) if np.isfinite(guess) else guess


def any_whole(chance, kind):
    least, most = limits(kind)
    size = chance.getrandbits(chance.randint(1, most.bit_length()))
    if chance.random() < 0.3:  # round numbers make ties
        zeros = 10 ** chance.randint(0, len(str(size)) - 1)
        size = size // zeros * zeros + chance.choice((0, zeros // 2))
    return min(max(-size if least < 0 and chance.random() < 0.4 else size, least), most)


def any_float(chance):
    if chance.random() < 0.5:
        return round(chance.uniform(-1000, 1000), chance.randint(0, 3))
    return math.ldexp(chance.uniform(-1, 1), chance.choice((chance.randint(-30, 30), chance.randint(-149, 127))))


def small(kind):
    """Three tens, which sum beyond an int8 when squared, or zeros if the type holds no ten."""
    if pa.types.is_null(kind):
        return pa.nulls(3)
    if pa.types.is_floating(kind):
        return pa.array([10.0] * 3, kind)
    ten = 10 * Fraction(10) ** scale_of(kind)
    return from_unscaled([int(ten) if ten.denominator == 1 and ten <= limits(kind)[1] else 0] * 3, kind)


@functools.cache
def column(kind, side):
    """Its first rows pair every edge of a left column with every edge of a right one."""
    chance = random.Random(f"{kind} {side}")
    if pa.types.is_floating(kind):
        edges = [0.0, -0.0, 1.0, -1.0, 0.5, 0.1, 2.5, -1e-3, 3e38, 1e-45, 2.0**24 + 2, math.inf, -math.inf, math.nan]
        others = [any_float(chance) for _ in range(ROWS - EDGES**2)]
    else:
        least, most = limits(kind)
        root = math.isqrt(most)
        edges = [0, 1, -1, 2, 5, least, least + 1, most, most - 1, most // 2 + 1, root, root + 1, 2**24 + 1, 2**53]
        edges = [min(max(edge, least), most) for edge in edges]
        others = [any_whole(chance, kind) for _ in range(ROWS - EDGES**2)]
    values = [edges[row // EDGES if side == "a" else row % EDGES] for row in range(EDGES**2)] + others
    return pa.array(values, kind) if pa.types.is_floating(kind) else from_unscaled(values, kind)
