"""Five troubles in DuckDB, with its answer and time beside truemul's. Start it with ./run."""

import re
import time

import duckdb
from extension import connect

ROWS = 1_000_000
TABLE = f"""
CREATE TABLE amounts AS SELECT
  (hash(i) % 10000000 * 0.01)::DECIMAL(38,2) AS price,
  (hash(i, 1) % 10000 * 0.01)::DECIMAL(38,2) AS quantity,
  (hash(i, 2) % 1000000000000 * 0.000000001)::DECIMAL(38,18) AS tokens,
  (hash(i, 3) % 10000000000000 * 0.0000000001)::DECIMAL(38,10) AS rate,
  (hash(i, 4) % 2000001)::DOUBLE / 7 - 142857 AS x,
  (hash(i, 5) % 1000000)::DOUBLE / 3 AS y
FROM range({ROWS}) AS numbers(i)
"""


def show(database: duckdb.DuckDBPyConnection, select: str, note: str = "") -> None:
    start = time.perf_counter()
    try:
        answer = str(database.sql(f"SELECT {select}").fetchall()[0][0])
    except duckdb.OutOfRangeException as error:
        answer = "an error: " + re.split(r":| \(", str(error))[1].strip()
    print(f"  {select}{note}\n    {answer:70} {1e3 * (time.perf_counter() - start):7.1f} ms")


def main() -> None:
    database = connect(threads=1)
    database.execute(TABLE)
    print(f"DuckDB {duckdb.__version__}, on a table of {ROWS:,} rows. In each pair, DuckDB's own way comes first.")

    print("\n1. A product of two DECIMAL(38,18)")
    amount = "FROM (SELECT 21168.23::DECIMAL(38,18) AS a)"
    show(database, f"a * a {amount}")
    show(database, f"exact_multiply(a, a, 18) {amount}")

    print("\n2. A product of two DECIMAL(38,2), rounded to cents")
    show(database, "sum(round(price * quantity, 2)) FROM amounts")
    show(database, "sum(exact_multiply(price, quantity, 2)) FROM amounts")

    print("\n3. A sum of DECIMAL(38,18) times DECIMAL(38,10), which fits at 18 places")
    show(database, "sum(tokens * rate) FROM amounts")
    show(database, "sum_of_products(tokens, rate, 18) FROM amounts")

    print("\n4. An amount at a price and a rate, to 18 places")
    amounts = "FROM (SELECT 21168.23::DECIMAL(38,18) AS a, 3::DECIMAL(38,18) AS p, 1.0825::DECIMAL(38,18) AS r)"
    show(database, f"(a / r * p)::DECIMAL(38,18) {amounts}")
    show(database, f"exact_formula('amount * price / rate', 18, a, p, r) {amounts}")

    print("\n5. A sum of doubles, on 1, 2 and 8 threads")
    for threads in (1, 2, 8):
        database.execute(f"SET threads = {threads}")
        for select in ("sum(x * y)", "sum_of_products(x, y)"):
            show(database, f"{select} FROM amounts", f"  -- threads = {threads}")


if __name__ == "__main__":
    main()
