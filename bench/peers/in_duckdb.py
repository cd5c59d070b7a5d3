"""The extension's functions beside DuckDB's own: whole queries on its own table, on one thread, at its defaults.

usage: in_duckdb.py LINEITEM.parquet
"""

import sys
import time
from typing import NamedTuple

from extension import connect

# TPC-H's prices, discounts and keys, in each type.
TABLE = """
CREATE TABLE t AS SELECT
  l_extendedprice AS a, l_discount AS b, l_tax AS tax, l_suppkey::INTEGER AS g, l_returnflag, l_linestatus, l_shipdate,
  l_extendedprice::DECIMAL(38,2) AS wide_a, l_discount::DECIMAL(38,2) AS wide_b,
  l_extendedprice::DECIMAL(38,18) AS tokens, l_discount::DECIMAL(38,10) AS rate,
  l_tax::DECIMAL(38,2) AS wide_tax, (1 + l_quantity / 7)::DECIMAL(9,6) AS fx, (1 + l_quantity / 7)::DECIMAL(38,18) AS wide_fx,
  l_extendedprice::DOUBLE AS x, l_discount::DOUBLE AS y
FROM read_parquet(?)
"""
SOME = "SELECT sum({}) FROM t WHERE rowid < 1000000"
WHOLE = "SELECT {} FROM t"
GROUPED = "SELECT max(s) FROM (SELECT {} AS s FROM t GROUP BY g)"
WINDOW = "SELECT max(s) FROM (SELECT {} OVER (ROWS 99 PRECEDING) AS s FROM t WHERE rowid < 1000000)"
CHARGE = "'p * (1 - d) * (1 + t)'"
QUERY_1 = "SELECT {} FROM t WHERE l_shipdate <= DATE '1998-09-02' GROUP BY l_returnflag, l_linestatus ORDER BY 1"


class Row(NamedTuple):
    work: str
    query: str
    ours: str
    theirs: str
    target: float
    is_exact: bool = True


ROWS = (
    Row(
        "exact_multiply, (38,2) to 2 places",
        SOME,
        "exact_multiply(wide_a, wide_b, 2)",
        "round(wide_a * wide_b, 2)",
        15,
    ),
    Row(
        "exact_multiply, (38,18) x (38,10) to 18 places",
        SOME,
        "exact_multiply(tokens, rate, 18)",
        "round(tokens * rate, 18)",
        40,
    ),
    Row(
        "exact_multiply, (15,2) to 2 places",
        SOME,
        "exact_multiply(a, b, 2)",
        "round(a * b, 2)",
        0,
    ),
    Row(
        "exact_formula, a / c on (38,18)",
        SOME,
        "exact_formula('a / c', 18, tokens, wide_fx)",
        "(tokens / wide_fx)::DECIMAL(38,18)",
        40,
        False,
    ),
    Row(
        "exact_formula, price / rate",
        SOME,
        "exact_formula('price / rate', 2, a, fx, rounding := 'HALF_EVEN')",
        "decimal_division(a, fx, 2)",
        8,
    ),
    Row(
        "exact_formula, a charge on (38,2)",
        SOME,
        f"exact_formula({CHARGE}, 2, wide_a, wide_b, wide_tax)",
        "round(wide_a * (1 - wide_b) * (1 + wide_tax), 2)",
        20,
    ),
    Row(
        "exact_formula, a charge on (15,2)",
        SOME,
        f"exact_formula({CHARGE}, 2, a, b, tax)",
        "round(a * (1 - b) * (1 + tax), 2)",
        0.9,
    ),
    Row(
        "exact_sum, a charge on (38,2)",
        WHOLE,
        f"exact_sum({CHARGE}, 6, wide_a, wide_b, wide_tax)",
        "sum(wide_a * (1 - wide_b) * (1 + wide_tax))",
        1.5,
    ),
    Row(
        "sum_of_products over a window",
        WINDOW,
        "sum_of_products(a, b)",
        "sum(a * b)",
        0.67,
    ),
    Row("sum_of_products, (15,2)", WHOLE, "sum_of_products(a, b)", "sum(a * b)", 1),
    Row(
        "sum_of_products, (38,2)",
        WHOLE,
        "sum_of_products(wide_a, wide_b)",
        "sum(wide_a * wide_b)",
        2,
    ),
    Row("sum_of_products, doubles", WHOLE, "sum_of_products(x, y)", "fsum(x * y)", 1.5, False),
    Row(
        "sum_of_products, (15,2) in 10^4 groups",
        GROUPED,
        "sum_of_products(a, b)",
        "sum(a * b)",
        0.9,
    ),
    Row(
        "sum_of_products, doubles in 10^4 groups",
        GROUPED,
        "sum_of_products(x, y)",
        "sum(x * y)",
        0.67,
        False,
    ),
    Row(
        "weighted_mean, (15,2) in 10^4 groups",
        GROUPED,
        "weighted_mean(a, b)",
        "sum(a * b) / sum(b)",
        0,
        False,
    ),
    Row(
        "query 1's two sums of products",
        QUERY_1,
        f"exact_sum('p * (1 - d)', 4, a, b), exact_sum({CHARGE}, 6, a, b, tax)",
        "sum(a * (1 - b)), sum(a * (1 - b) * (1 + tax))",
        0,
    ),
)


def main() -> None:
    database = connect(threads=1)
    database.execute(TABLE, [sys.argv[1]])
    ((all_rows,),) = database.sql("SELECT count(*) FROM t").fetchall()
    print("| Work | ns a row | Fastest peer | Its ns | Ratio | Target |\n| --- | --- | --- | --- | --- | --- |")
    for row in ROWS:
        best, answers = [float("inf")] * 2, [[0.0]] * 2
        for _ in range(15):
            for side, call in enumerate((row.ours, row.theirs)):
                start = time.perf_counter()
                answers[side] = [x for line in database.execute(row.query.format(call)).fetchall() for x in line]
                best[side] = min(best[side], time.perf_counter() - start)
        for x, y in zip(*answers, strict=True):
            if abs(x - y) > (1e-8 * float(abs(x)) if not row.is_exact else 0):
                raise RuntimeError(f"{row.work}: DuckDB disagrees, with {y} for {x}")
        ours, theirs = (1e9 * seconds / (10**6 if row.query in (SOME, WINDOW) else all_rows) for seconds in best)
        verdict = f"{row.target:.2f}x" + (" MISSED" if theirs / ours < row.target else "") if row.target else ""
        peer = (row.theirs.partition("(")[0] or "/") + ("" if row.is_exact else ", not exact")
        print(f"| {row.work} | {ours:.3g} | DuckDB's {peer} | {theirs:.3g} | {theirs / ours:.2f}x | {verdict} |")


if __name__ == "__main__":
    main()
