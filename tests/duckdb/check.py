"""check.py FOLDER: the extension's functions against exact fractions. DuckDB spills into FOLDER."""

import ctypes
import itertools
import math
import random
import sys
from decimal import Decimal
from fractions import Fraction

import duckdb
import pyarrow as pa
from extension import connect

RANDOM = random.Random(21)
# Each type, the digits of its values, and their places.
TYPES = [
    ("TINYINT", 2, 0),
    ("USMALLINT", 4, 0),
    ("INTEGER", 9, 0),
    ("BIGINT", 12, 0),
    ("UBIGINT", 12, 0),
    ("HUGEINT", 13, 0),
    ("UHUGEINT", 13, 0),
    ("DECIMAL(4,1)", 4, 1),
    ("DECIMAL(9,3)", 9, 3),
    ("DECIMAL(15,2)", 14, 2),
    ("DECIMAL(38,18)", 29, 18),
    ("FLOAT", 6, 3),
    ("DOUBLE", 15, 5),
]
HALF = Fraction(1, 2)
MODES = {
    "NATIVE": lambda x: math.floor(x + HALF) if x > 0 else math.ceil(x - HALF),
    "TIE_TO_EVEN": round,
    "floor": math.floor,
    "HALF_UP": lambda x: MODES["NATIVE"](x),
    "half_even": round,
}


def rounded(x, places, mode="NATIVE"):
    return None if x is None else Fraction(MODES[mode](x * 10**places), 10**places)


def exact(x):
    return None if x is None else Fraction(x)


def rows_of(database, query):
    return [[exact(x) for x in row] for row in database.sql(query).fetchall()]


def sum_of(pairs):
    products = [a * b for a, b in pairs if a is not None and b is not None]
    return sum(products) if products else None


def mean_of(pairs):
    weights = sum(w for x, w in pairs if x is not None and w is not None)
    return sum_of(pairs) / weights if weights else None


def make_table(database, rows):
    def draw(kind, digits, places):
        if RANDOM.random() < 0.05:
            return None
        units = RANDOM.choice([5, 25, RANDOM.randrange(10**digits), RANDOM.randrange(10**digits)])
        return format(Decimal(f"{RANDOM.choice('+' if kind[0] == 'U' else '+-')}{units}e-{places}"), "f")

    texts = pa.table(
        {"id": range(rows)} | {f"c{i}": [draw(*kind) for _ in range(rows)] for i, kind in enumerate(TYPES)}
    )
    database.register("texts", texts)
    columns = ", ".join(f"c{i}::{kind[0]} AS c{i}" for i, kind in enumerate(TYPES))
    database.execute(f"CREATE OR REPLACE TABLE t AS SELECT id, {columns} FROM texts")
    return rows_of(database, "SELECT * EXCLUDE id FROM t ORDER BY id")


def check_every_pair_of_types(database):
    table = make_table(database, 300)
    for (i, j), mode in zip(itertools.product(range(len(TYPES)), repeat=2), itertools.cycle(MODES)):
        where, places = f"{TYPES[i][0]} * {TYPES[j][0]}, {mode}", RANDOM.randrange(7)
        pairs = [(row[i], row[j]) for row in table]
        arguments = f"c{i}, c{j}, {places}, '{mode}'"
        # The filter makes dictionary vectors.
        products = rows_of(database, f"SELECT exact_multiply({arguments}) FROM t WHERE id % 7 <> 3 ORDER BY id")
        assert products == [[rounded(sum_of([x]), places, mode)] for k, x in enumerate(pairs) if k % 7 != 3], where
        both = f"sum_of_products({arguments}), weighted_mean({arguments}), weighted_mean(c{i}, c{j})"
        for groups, clause in ((1, ""), (40, "GROUP BY id % 40 ORDER BY id % 40")):
            wanted = [
                [
                    rounded(sum_of(part), places, mode),
                    rounded(mean, places, mode),
                    None if mean is None else float(mean),
                ]
                for part in (pairs[k::groups] for k in range(groups))
                for mean in [mean_of(part)]
            ]
            assert rows_of(database, f"SELECT {both} FROM t {clause}") == wanted, where
        try:
            theirs = database.sql(f"SELECT sum(c{i} * c{j}) FROM t").types
        except duckdb.Error:
            continue
        ours = database.sql(f"SELECT sum_of_products(c{i}, c{j}) FROM t WHERE id < 3")
        assert ours.types == theirs, (where, ours.types, theirs)


def check_formulas(database):
    table = make_table(database, 2500)
    quotient = ("b * (1 - a) / (abs(c) + 0.5)", lambda b, a, c: b * (1 - a) / (abs(c) + HALF))
    polynomial = ("x * (1 - y) * (1.5 + z) - x", lambda x, y, z: x * (1 - y) * (3 * HALF + z) - x)
    for _, mode in zip(range(60), itertools.cycle(MODES)):
        places = RANDOM.randrange(5)
        for text, compute in (quotient, polynomial):
            chosen = [RANDOM.randrange(len(TYPES) if text == quotient[0] else 11) for _ in range(2)] + [
                RANDOM.choice([0, 1, 7, 8])
            ]
            call = f"('{text}', {places}, {', '.join(f'c{i}' for i in chosen)}, rounding := '{mode}')"
            values = [None if None in xs else compute(*xs) for row in table for xs in [[row[i] for i in chosen]]]
            found = rows_of(database, f"SELECT exact_formula{call} FROM t WHERE id % 7 <> 3 ORDER BY id")
            assert found == [[rounded(x, places, mode)] for k, x in enumerate(values) if k % 7 != 3], call

        def total(part, places=places, mode=mode):
            return rounded(sum_of([(x, 1) for x in part]), places, mode)

        assert rows_of(database, f"SELECT exact_sum{call} FROM t") == [[total(values)]], call
        grouped = rows_of(database, f"SELECT exact_sum{call} FROM t GROUP BY id % 40 ORDER BY id % 40")
        assert grouped == [[total(values[k::40])] for k in range(40)], call
    moving = rows_of(database, f"SELECT exact_sum{call} OVER (ORDER BY id ROWS 99 PRECEDING) FROM t ORDER BY id")
    assert moving == [[total(values[max(k - 99, 0) : k + 1])] for k in range(len(values))]
    constants = (
        "SELECT exact_formula('1 / 3', 2), exact_formula('a / b', 2, NULL, 0), exact_sum('a * b', 1, 0.5::DOUBLE, 3)"
    )
    assert rows_of(database, constants) == [[Fraction(33, 100), None, 3 * HALF]]
    assert database.execute("SELECT exact_formula(?, ?, ?, 8)", ["x / y", 2, 1]).fetchall() == [(Decimal("0.13"),)]


def check_plans(database):
    database.execute("CREATE TABLE indexed AS SELECT range AS p, 1.5 AS q FROM range(9)")
    for call in ("exact_multiply(p, q, 2)", "exact_formula('p / q', 2, p, q)"):
        refused(database, f"CREATE INDEX k ON indexed({call})", duckdb.BinderException)
    database.execute("DELETE FROM indexed")
    twice = "WITH c AS (SELECT {} s, count(*) n FROM range(9)) FROM c, c d LIMIT 1"
    assert rows_of(database, twice.format("sum_of_products(DISTINCT range, 2)")) == [[72, 9, 72, 9]]
    assert rows_of(database, twice.format("weighted_mean(DISTINCT range, 2)")) == [[4, 9, 4, 9]]
    with_places = twice.format("exact_sum(DISTINCT '2 * x', 0, range)")
    assert "disabled_optimizers" in refused(database, with_places, duckdb.Error)
    database.execute("SET disabled_optimizers = 'distinct_aggregate_rewrite'")
    assert rows_of(database, with_places) == [[72, 9, 72, 9]]
    database.execute("RESET disabled_optimizers")
    by_name = "SELECT sum_of_products(b := 0.5, a := 1, rounding := 'EXACT'), weighted_mean(2.5, 1, places := 0), exact_multiply(-2.5, 1, rounding := 'TIE_UP', places := 0)"
    assert rows_of(database, by_name) == [[HALF, 3, -2]]
    for settings in ("2, 'FLOOR', 1", "2, places := 2", "digits := 2"):
        assert "once each" in refused(database, f"SELECT sum_of_products(1, 2, {settings})", duckdb.BinderException)


def check_clauses(database):
    table = make_table(database, 5000)
    for i, j in ((9, 7), (12, 11), (10, 8)):
        pairs = [(row[i], row[j]) for row in table]
        call = f"sum_of_products(c{i}, c{j}, 4)"
        assert rows_of(
            database,
            f"SELECT {call} FILTER (id % 3 = 0), {call} FILTER (id < 0), sum_of_products(DISTINCT c{i}, c{j}, 4),"
            f" sum_of_products(c{i}, 2.5, 4), sum_of_products(c{i}, NULL, 4), sum_of_products(c{i}, c{j}, 3) FROM t",
        ) == [
            [
                rounded(sum_of(pairs[::3]), 4),
                None,
                rounded(sum_of(set(pairs)), 4),
                rounded(sum_of([(a, Fraction(5, 2)) for a, _ in pairs]), 4),
                None,
                rounded(sum_of(pairs), 3),
            ]
        ]
        frames = rows_of(
            database,
            f"SELECT {call} OVER (ORDER BY id ROWS 40 PRECEDING), {call} OVER (PARTITION BY id % 2),"
            f" weighted_mean(c{i}, c{j}, 4) OVER (ORDER BY id ROWS 3 PRECEDING) FROM t ORDER BY id",
        )
        halves = [rounded(sum_of(pairs[k::2]), 4) for k in (0, 1)]
        for k, row in enumerate(frames):
            moving = sum_of(pairs[max(k - 40, 0) : k + 1]), mean_of(pairs[max(k - 3, 0) : k + 1])
            assert row == [rounded(moving[0], 4), halves[k % 2], rounded(moving[1], 4)], k
        # For a DISTINCT window, DuckDB merges a chain of states in one call.
        distinct = (
            f"sum_of_products(DISTINCT c{i}, c{j}, 4) OVER (ORDER BY id ROWS BETWEEN 90 PRECEDING AND 9 FOLLOWING)"
        )
        for k, row in enumerate(rows_of(database, f"SELECT {distinct} FROM t ORDER BY id")):
            assert row == [rounded(sum_of(set(pairs[max(k - 90, 0) : k + 10])), 4)], k
    constants = (
        "SELECT exact_multiply(1.25, 3, 1), exact_multiply(NULL, 2, 1), exact_multiply(range, 0.5, 0) FROM range(3, 4)"
    )
    assert rows_of(database, constants) == [[Fraction(38, 10), None, 2]]
    assert database.execute("SELECT exact_multiply(?, 1.5, ?)", [3, 0]).fetchall() == [(5,)]
    assert rows_of(database, "SELECT weighted_mean(x, w) FROM (VALUES (1, 2), (5, -2)) AS v(x, w)") == [[None]]


# The products of one group in `every` are far apart, so that its state allocates.
SPREAD = "SELECT i % {groups} AS g, (i % 1000 + 0.5) * 2 ** (i // {groups} % 3 * 150 * (i % {every} = 0)::INTEGER) AS x, (i % 7 - 3)::DOUBLE AS y FROM range({rows}) AS r(i)"


def spread_total(rows, groups, group):
    return float(
        sum((i % 1000 + HALF) * 2 ** (i // groups % 3 * 150) * (i % 7 - 3) for i in range(group, rows, groups))
    )


def check_threads(database):
    database.execute(
        "CREATE TABLE d AS SELECT (hash(i) % 2000001)::DOUBLE / 7 - 142857 AS x, (hash(i, 1) % 99999)::DOUBLE / 3 AS y FROM range(700000) AS r(i)"
    )
    # Whole numbers of a fine unit are quicker than fractions.
    wanted = Fraction(sum(int(x * 2**60) * int(y * 2**60) for x, y in database.sql("FROM d").fetchall()), 2**120)
    for threads in (1, 2, 8):
        database.execute(f"SET threads = {threads}")
        assert database.sql("SELECT sum_of_products(x, y) FROM d").fetchall() == [(float(wanted),)], threads


def check_spilling(folder):
    rows, groups = 4_500_000, 1_500_000
    query = (
        f"SELECT g, sum_of_products(x, y) AS s FROM ({SPREAD.format(rows=rows, groups=groups, every=1000)}) GROUP BY g"
    )
    query = f"SELECT g, s FROM ({query}) WHERE s IS NULL OR g % 1000 = 0 ORDER BY g"
    try:
        connect(threads=2, memory_limit="100MB", temp_directory="").sql(query).fetchall()
        raise AssertionError("the aggregation fits in memory, and so would not spill")
    except duckdb.OutOfMemoryException:
        pass
    answer = connect(threads=2, memory_limit="100MB", temp_directory=folder).sql(query).fetchall()
    assert answer == [(g, spread_total(rows, groups, g)) for g in range(0, groups, 1000)]


def check_leaks(database):
    class Heap(ctypes.Structure):
        _fields_ = [(f"field{i}", ctypes.c_size_t) for i in range(10)]

    measure = getattr(ctypes.CDLL(None), "mallinfo2", None)
    if measure is None:
        print("SKIPPED: leaks, because this C library cannot count its heap")
        return
    measure.restype = Heap
    database.execute(f"CREATE TABLE spread AS {SPREAD.format(rows=30000, groups=10000, every=1)}")

    def in_use_after_a_round():
        for _ in range(3):
            database.sql("SELECT sum_of_products(x, y), weighted_mean(y, x) FROM spread GROUP BY g").fetchall()
            database.sql("SELECT sum_of_products(x, y) OVER (ORDER BY g ROWS 40 PRECEDING) FROM spread").fetchall()
            # DuckDB abandons the states of these two.
            database.sql("SELECT sum_of_products(x, y) FROM spread GROUP BY g LIMIT 1").fetchall()
            refused(database, "SELECT sum_of_products(x, y, 2) FROM spread GROUP BY g", duckdb.OutOfRangeException)
        for _ in range(300):
            database.sql("SELECT sum_of_products(1, 2), exact_multiply(1, 2, 3)").fetchall()
        return measure().field7

    # One leaked query is 5 MB, and 300 leaked bindings are 300 KB.
    sizes = [in_use_after_a_round() for _ in range(4)]
    assert min(b - a for a, b in itertools.pairwise(sizes)) < 100_000, sizes


def refused(database, query, kind):
    try:
        database.execute(query).fetchall()
    except kind as error:
        return str(error)
    raise AssertionError(f"{query} was not refused")


def check_errors(database):
    for call, cause in [
        (
            "exact_multiply('a'::VARCHAR, 1, 2)",
            "an operand must be an integer, a FLOAT, a DOUBLE or a DECIMAL, not VARCHAR",
        ),
        ("exact_multiply(1, 1, 39)", "places must be a constant integer from 0 to 38"),
        ("exact_multiply(1, 1, NULL)", "places must be a constant integer from 0 to 38"),
        ("sum_of_products(1, 1, id)", "places must be a constant integer from 0 to 38"),
        ("weighted_mean(1, 1, 1.5)", "places must be a constant integer from 0 to 38"),
        ("exact_multiply(1, 1, 1, NULL)", "rounding must be a constant name"),
        ("sum_of_products(1, 1, 2, 'NEAR')", "choose from"),
        ("exact_formula('a +', 2, 1)", "at position 3"),
        ("exact_formula('a + b', 2, 1)", "has 2 names, and the count of operands is 1"),
        ("exact_formula(id::VARCHAR, 2)", "the formula must be a constant text"),
        ("exact_formula('a', NULL, 1)", "places must be a constant integer from 0 to 38"),
        ("exact_sum('a / b', 2, 1, 2)", "round each row first"),
        ("sum_of_products(1::DECIMAL(38,20), 1::DECIMAL(38,20))", "give places"),
    ]:
        message = refused(database, f"SELECT {call} FROM t WHERE false", duckdb.BinderException)
        assert cause in message, message
    large = "9" * 20
    for call, cause in [
        (f"exact_multiply({large}, -{large}, 0)", f"{large} * -{large} overflows DECIMAL(38,0)"),
        (f"sum_of_products({large}, {large}, 0)", "the sum of 1 product overflows DECIMAL(38,0)"),
        (f"sum_of_products({large}::HUGEINT, {large}::HUGEINT)", "overflows HUGEINT"),
        ("exact_formula('a / (b - 1)', 2, 1.5, 1)", "1.5 / (1 - 1) divides by zero in DECIMAL(38,2)"),
        ("exact_multiply(0.5, 0.5, 1, 'EXACT')", "0.5 * 0.5 is not exact in DECIMAL(38,1)"),
        ("exact_multiply('inf'::DOUBLE, 1, 1)", "NaN and infinity have no value in DECIMAL(38,1)"),
    ]:
        message = refused(database, f"SELECT {call}", duckdb.OutOfRangeException)
        assert message.endswith(cause), message


if __name__ == "__main__":
    connection = connect(threads=2)
    for check in (
        check_every_pair_of_types,
        check_formulas,
        check_plans,
        check_clauses,
        check_errors,
        check_leaks,
        check_threads,
    ):
        check(connection)
        print(f"{check.__name__}: passed", flush=True)
    check_spilling(sys.argv[1])
    print("check_spilling: passed")
