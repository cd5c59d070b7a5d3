"""Every pair of numeric column types, under each engine's rule set and in that engine.

A row may differ only in one of the ways that `explain` knows, each of which docs/rule_sets.md lists.
"""

import collections
import math

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import truemul
from columns import column, exact, limits, nearest_float, scale_of, unscaled
from engines import BEYOND, FAILURES, MISSES_NEAREST, WRAPS, DuckDB, Spark

# An engine that fails a whole batch for one row is asked about these many of the rows that fail here.
FAILING_ROWS = 24


def ours(a, b, rules):
    """The products, with null for each row that fails."""
    parts, options = [], truemul.Options(rules=rules, overflow="NULL")
    while True:
        try:
            return pa.concat_arrays([*parts, truemul.multiply(a, b, options)])
        except truemul.Error as error:
            if error.row is None:
                raise
            parts.append(truemul.multiply(a[: error.row], b[: error.row], options))
            parts.append(pa.nulls(1, parts[0].type))
            a, b = a[error.row + 1 :], b[error.row + 1 :]


def is_same(x, y):
    if isinstance(x, float) and isinstance(y, float):
        return (math.isnan(x) and math.isnan(y)) or (x == y and math.copysign(1, x) == math.copysign(1, y))
    return x == y


def neighbours(value, steps):
    found = [value]
    for side in (-np.inf, np.inf):
        near = value
        for _ in range(steps):
            near = np.nextafter(near, type(value)(side))
            found.append(near)
    return found


def explain(operands, kinds, result, mine, theirs):
    """The name of the known difference that this row is exactly a case of, or None."""
    if pa.types.is_floating(result):
        places = [i for i, kind in enumerate(kinds) if pa.types.is_decimal(kind)]
        if not places or mine is None or theirs is None:
            return None
        nearest = nearest_float(exact(operands[places[0]], kinds[places[0]]), result)
        other = type(nearest)(operands[1 - places[0]])
        if is_same(mine, float(nearest * other)) and any(
            is_same(theirs, float(x * other)) for x in neighbours(nearest, 2)
        ):
            return MISSES_NEAREST
        return None
    if mine is not None or theirs is None:
        return None
    factors = [exact(value, kind) for value, kind in zip(operands, kinds, strict=True)]
    if pa.types.is_integer(result):
        factors = [math.trunc(factor) for factor in factors]
    product = factors[0] * factors[1] * exact(1, result) ** -1
    least, most = limits(result)
    if least <= product <= most:
        return None
    if theirs == product:
        return BEYOND
    if (theirs - product) % 2**result.bit_width == 0:
        return WRAPS
    return None


def their_products(engine, a, b, mine):
    """The rows that were asked about, and the engine's products."""
    if isinstance(engine, Spark):
        return range(len(a)), engine.products[a.type, b.type]
    if isinstance(engine, DuckDB):
        return range(len(a)), engine.multiply_or_null(a, b)
    failing = pc.indices_nonzero(mine.is_null()).to_pylist()
    groups = [pc.indices_nonzero(mine.is_valid()).to_pylist(), failing[:: max(1, len(failing) // FAILING_ROWS)]]
    products = [engine.multiply_or_null(a.take(rows), b.take(rows)) for rows in groups if rows]
    return groups[0] + groups[1], pa.concat_arrays(products)


def check_pair(engine, a_type, b_type, tally):
    """Returns what is wrong, or None."""
    a, b = column(a_type, "a"), column(b_type, "b")
    try:
        wanted = (engine.products[a_type, b_type] if isinstance(engine, Spark) else engine.multiply(a[:1], b[:1])).type
    except FAILURES:
        wanted = None
    try:
        mine = ours(a, b, engine.rules)
    except truemul.Error:
        mine = None
    if wanted != (None if mine is None else mine.type):
        return f"the type is {wanted}, not {None if mine is None else mine.type}"
    tally["pairs refused by both" if mine is None else "pairs"] += 1
    if mine is None:
        return None
    rows, theirs = their_products(engine, a, b, mine)
    tally["rows"] += len(rows)
    rows = pa.array(rows)
    lines = zip(*(unscaled(x) for x in (a.take(rows), b.take(rows), mine.take(rows), theirs)), strict=True)
    for x, y, my_value, their_value in lines:
        if is_same(my_value, their_value):
            continue
        reason = explain((x, y), (a_type, b_type), wanted, my_value, their_value)
        if reason not in engine.differences:
            return f"{x}e-{scale_of(a_type)} * {y}e-{scale_of(b_type)} is {their_value}, not {my_value}, as {wanted}"
        tally[f"rows where {reason}"] += 1
    return None


def check(engine):
    """Returns how many pairs are wrong, and how many of the listed differences did not show."""
    tally, wrong = collections.Counter(), 0
    for a_type in engine.types:
        for b_type in engine.types:
            with np.errstate(all="ignore"):
                fault = check_pair(engine, a_type, b_type, tally)
            if fault is not None:
                wrong += 1
                print(f"  {engine.rules}: {a_type} * {b_type}: {fault}")
    print(
        f"{engine.rules}: {wrong} pairs wrong; " + "; ".join(f"{count} {what}" for what, count in tally.items()),
        flush=True,
    )
    return wrong + (tally["rows"] == 0) + sum(f"rows where {reason}" not in tally for reason in engine.differences)
