"""SUM(a * b) on every pair of numeric column types, and the null type, beside each engine's.

The types must be the same. So must the values, on rows where no engine rounds, casts a fraction away or overflows.
"""

from fractions import Fraction

import pyarrow as pa
import truemul
from columns import exact, from_unscaled, small, unscaled
from engines import FAILURES


def attempt(work, *arguments):
    try:
        return work(*arguments)
    except FAILURES:
        return None


def our_sum(a, b, rules):
    total = truemul.ProductSum(a.type, b.type, truemul.Options(rules=rules, overflow="NULL"))
    total.add(a, b)
    return total.value()


def check_pair(engine, a, b):
    """Returns what is wrong, or None."""
    mine = attempt(our_sum, a, b, engine.rules)
    # An engine refuses a product that overflows, and truemul only a sum that does.
    fits = mine is None or truemul.multiply(a, b, truemul.Options(rules=engine.rules, overflow="NULL")).null_count == 0
    theirs = attempt(engine.sum, *((a, b) if fits else (a[:0], b[:0])))
    kinds = [None if total is None else total.type for total in (theirs, mine)]
    if kinds[0] != kinds[1]:
        return "the sum's type is {}, not {}".format(*kinds)
    if mine is not None and fits and mine.null_count == 0 and unscaled(mine) != unscaled(theirs):
        return f"the sum is {unscaled(theirs)}, not {unscaled(mine)}"
    return None


def check_null(engine, a):
    """Where the engine types a product by the null type and by the same type, ours has that type and so has the sum."""
    nulls = pa.nulls(len(a))
    theirs = attempt(engine.multiply, a, nulls)
    if theirs is None or attempt(engine.multiply, a[:0], a[:0]) is None or engine.forgets_type_beside_null(a.type):
        return None
    mine = [truemul.multiply(nulls, a, truemul.Options(rules=engine.rules)), our_sum(a, nulls, engine.rules)]
    wanted = [theirs.type, engine.sum(a, nulls).type]
    if [x.type for x in mine] != wanted or any(x.null_count != len(x) for x in mine):
        return f"the types are {wanted}, not {[x.type for x in mine]}"
    return None


def check_polars_differences(engine):
    halves = from_unscaled([5, 5], pa.decimal128(2, 1))
    ours, theirs = (
        exact(unscaled(x)[0], x.type) for x in (our_sum(halves, halves, "polars"), engine.sum(halves, halves))
    )
    assert (ours, theirs) == (Fraction(5, 10), Fraction(4, 10)), "Polars rounds each product"
    empty = pa.array([], pa.int64())
    assert (our_sum(empty, empty, "polars").to_pylist(), engine.sum(empty, empty).to_pylist()) == ([None], [0])


def check(engine):
    faults = {(a, b): check_pair(engine, small(a), small(b)) for a in engine.types for b in engine.types}
    faults |= {(a, pa.null()): check_null(engine, small(a)) for a in engine.types}
    wrong = {pair: fault for pair, fault in faults.items() if fault is not None}
    for (a, b), fault in wrong.items():
        print(f"  {engine.rules}: {a} * {b}: {fault}")
    if engine.rules == "polars":
        check_polars_differences(engine)
    print(f"{engine.rules}: sums wrong on {len(wrong)} of {len(faults)} pairs", flush=True)
    return len(wrong)
