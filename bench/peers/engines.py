"""multiply_arrow and sums beside pyarrow, Polars, DuckDB and DataFusion, on one thread each.

Every contestant starts from the same Arrow arrays, already in its own form, and its time includes
allocating the output. Ours includes ctypes and the C Data Interface. DuckDB and DataFusion also plan
a query, so the time of the same query on one row is taken off theirs. DuckDB's products are not
exported: it counts them, from its own table in memory or from the Arrow one, whichever is faster.
An engine whose answer differs from ours, or that wraps where we must check, does not count.
"""

import os

os.environ["POLARS_MAX_THREADS"] = "1"

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import datafusion
import duckdb
import numpy as np
import polars as pl
import pyarrow as pa
import pyarrow.compute as pc
import truemul

Work = Callable[[], Any]
REFUSALS = (Exception, pl.exceptions.PanicException)
RANDOM = np.random.default_rng(2048)


@dataclass(frozen=True)
class Column:
    kind: pa.DataType
    least_digits: int
    most_digits: int

    def draw(self, rows: int) -> pa.Array:
        """One value in ten is negative. Floats have two places."""
        size = 10 ** RANDOM.integers(self.least_digits - 1, self.most_digits, rows)
        values = RANDOM.integers(size, 10 * size) * np.where(RANDOM.integers(0, 10, rows) == 0, -1, 1)
        if pa.types.is_decimal(self.kind):
            words = [values] + [values >> 63] * (self.kind.byte_width // 8 - 1)
            return pa.Array.from_buffers(self.kind, rows, [None, pa.py_buffer(np.stack(words, axis=1))])
        return pa.array(values / 100 if pa.types.is_floating(self.kind) else values).cast(self.kind)


@dataclass(frozen=True)
class Job:
    name: str
    a: Column
    b: Column
    result: pa.DataType | None = None  # if it is not each engine's own
    target: float = 2
    summed: bool = False


@dataclass(frozen=True)
class Entry:
    """`answer` gives an Arrow array, `timed` does the work, and `planning` does it on one row."""

    name: str
    answer: Work
    timed: Work
    planning: Work | None = None


def dec(precision: int, scale: int, least: int, most: int) -> Column:
    return Column(pa.decimal128(precision, scale), least, most)


PRICE, DISCOUNT, DOUBLE = dec(15, 2, 5, 8), dec(15, 2, 1, 2), Column(pa.float64(), 1, 6)
JOBS = (
    Job("(15,2) x (15,2)", PRICE, DISCOUNT),
    Job("(15,2) x int32", PRICE, Column(pa.int32(), 1, 4)),
    Job("(38,4) x (38,2)", dec(38, 4, 5, 9), dec(38, 2, 1, 3), pa.decimal128(38, 6)),
    Job("(18,2) x (9,4) into (18,2)", dec(18, 2, 3, 8), dec(9, 4, 1, 5), pa.decimal128(18, 2)),
    Job("(38,10) x (38,10) into (38,6)", dec(38, 10, 11, 16), dec(38, 10, 9, 12), pa.decimal128(38, 6)),
    Job("(30,4) x (30,2), 32 bytes", Column(pa.decimal256(30, 4), 5, 15), Column(pa.decimal256(30, 2), 1, 8)),
    Job("(15,2) x double", PRICE, DOUBLE),
    Job("checked int32", Column(pa.int32(), 1, 5), Column(pa.int32(), 1, 4)),
    Job("checked int64", Column(pa.int64(), 1, 9), Column(pa.int64(), 1, 5)),
    Job("checked int64 of 10-13 digits", Column(pa.int64(), 10, 13), Column(pa.int64(), 1, 5)),
    Job("int64 x double", Column(pa.int64(), 1, 9), DOUBLE, target=1),
    Job("double x double", DOUBLE, DOUBLE, target=1),
    Job("sum of (15,2) x (15,2)", PRICE, DISCOUNT, summed=True),
)


def sql_for(job: Job) -> str:
    if job.summed:
        return "sum(a * b)"
    if job.result is None:
        return "a * b"
    return f"CAST(a * b AS DECIMAL({job.result.precision}, {job.result.scale}))"


def ours(job: Job, table: pa.Table) -> Entry:
    a, b = (column.chunk(0) for column in table.columns)
    result = None if job.result is None else f"d:{job.result.precision},{job.result.scale}"
    options = truemul.Options(rules="arrow", result_format=result)

    def compute() -> truemul.Array:
        if not job.summed:
            return truemul.multiply(a, b, options)
        total = truemul.ProductSum(a.type, b.type, options)
        total.add(a, b)
        return total.value()

    return Entry("truemul", lambda: pa.array(compute()), compute)


def by_pyarrow(job: Job, table: pa.Table) -> list[Entry]:
    a, b = (column.chunk(0) for column in table.columns)

    def compute() -> Any:
        product = pc.multiply_checked(a, b)
        if job.summed:
            return pa.array([pc.sum(product)])
        if job.result is None:
            return product
        return pc.round(product, job.result.scale, "half_towards_infinity").cast(job.result)

    return [Entry("pyarrow", compute, compute)]


def by_polars(job: Job, table: pa.Table) -> list[Entry]:
    if pa.types.is_integer(job.a.kind) and pa.types.is_integer(job.b.kind):
        return []  # it has no checked product
    if job.a.kind.byte_width == 32:
        return []
    a, b = (pl.Series(column) for column in table.columns)

    def compute() -> Any:
        return pl.Series([(a * b).sum()]) if job.summed else a * b

    # Its product of decimals is rounded to the larger scale. It counts wherever that is the answer,
    # and where more places are wanted it does not.
    return [Entry("Polars", lambda: compute().to_arrow(), compute)]


def by_duckdb(job: Job, table: pa.Table) -> list[Entry]:
    database = duckdb.connect(config={"threads": 1})
    database.register("in_arrow", table)
    database.register("in_arrow_1", table[:1])
    for suffix in ("", "_1"):
        database.execute(f"CREATE TABLE own{suffix} AS FROM in_arrow{suffix}")
    product = sql_for(job)
    consumed = product if job.summed else f"count({product})"

    def entry(name: str, source: str) -> Entry:
        return Entry(
            name,
            lambda: database.sql(f"SELECT {product} FROM {source}").to_arrow_table().column(0),
            lambda: database.execute(f"SELECT {consumed} FROM {source}").fetchall(),
            lambda: database.execute(f"SELECT {consumed} FROM {source}_1").fetchall(),
        )

    # Otherwise it may see that no product is null, and count the rows instead.
    if not job.summed:
        database.execute("SET disabled_optimizers = 'statistics_propagation'")
    return [entry("DuckDB", "in_arrow"), entry("DuckDB, own table", "own")]


def by_datafusion(job: Job, table: pa.Table) -> list[Entry]:
    if pa.types.is_integer(job.a.kind) and pa.types.is_integer(job.b.kind):
        return []  # it wraps
    context = datafusion.SessionContext(datafusion.SessionConfig().with_target_partitions(1))
    context.register_record_batches("whole", [table.to_batches()])
    context.register_record_batches("one", [table[:1].to_batches()])

    def query(source: str) -> Work:
        return lambda: context.sql(f"SELECT {sql_for(job)} FROM {source}").collect()

    return [Entry("DataFusion", lambda: pa.Table.from_batches(query("whole")()).column(0), query("whole"), query("one"))]


def agrees(theirs: Any, wanted: pa.Array) -> bool:
    """Equal values, but for the last bits of a float, which an engine may lose casting a decimal."""
    if pa.types.is_floating(wanted.type):
        return bool(np.allclose(np.asarray(theirs), np.asarray(wanted), rtol=1e-15, atol=0))
    return bool(pc.all(pc.equal(theirs.cast(wanted.type), wanted)).as_py())


def rivals(job: Job, table: pa.Table, wanted: pa.Array) -> list[Entry]:
    able = []
    for make in (by_pyarrow, by_polars, by_duckdb, by_datafusion):
        try:
            able += [entry for entry in make(job, table) if agrees(entry.answer(), wanted)]
        except REFUSALS:
            continue
    return able


def best_seconds(works: list[Work], rounds: int) -> list[float]:
    best = [math.inf] * len(works)
    for _ in range(rounds):
        for place, work in enumerate(works):
            for _ in range(3):
                start = time.perf_counter()
                work()
                best[place] = min(best[place], time.perf_counter() - start)
    return best


def print_row(job: Job, rows: int) -> None:
    table = pa.table({"a": job.a.draw(rows), "b": job.b.draw(rows)})
    first = ours(job, table)
    entries = [first, *rivals(job, table, first.answer())]
    rounds = 15 if rows < 10**6 else 1
    whole = best_seconds([entry.timed for entry in entries], rounds)
    planning = [best_seconds([entry.planning], 15)[0] if entry.planning else 0 for entry in entries]
    own, *theirs = ((total - less) / rows * 1e9 for total, less in zip(whole, planning, strict=True))
    ranked = sorted(zip(theirs, (entry.name for entry in entries[1:]), strict=True))
    if not ranked:
        print(f"| {job.name} | {own:.3g} | none can | | | | |")
        return
    (fastest, name), others = ranked[0], ", ".join(f"{name} {ns:.3g}" for ns, name in ranked[1:])
    target = job.target if rows < 10**6 or job.summed else 1
    verdict = f"{target:.2f}x" + (" MISSED" if fastest / own < target else "")
    print(f"| {job.name} | {own:.3g} | {name} | {fastest:.3g} | {fastest / own:.2f}x | {verdict} | {others} |", flush=True)


def main() -> None:
    backend = os.environ.get("TRUEMUL_BACKEND", truemul.backend_name())
    if backend != truemul.backend_name():
        print(f"\nSKIPPED: this machine has no {backend}")
        return
    pa.set_cpu_count(1)
    for power in (5, 7):
        print(f"\n### engines on {backend}, 10^{power} rows\n")
        print("| Work | ns a row | Fastest peer | Its ns | Ratio | Target | The others' ns |")
        print("| --- | --- | --- | --- | --- | --- | --- |")
        for job in JOBS:
            print_row(job, 10**power)


if __name__ == "__main__":
    main()
