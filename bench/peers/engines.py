"""multiply_arrow and sums beside pyarrow, Polars, DuckDB and DataFusion, on one thread each.

Every contestant starts from the same Arrow arrays, and its time includes allocating its output. The
time of the same call on one row is taken off, which leaves out Python and query planning. DuckDB only
counts its products, and exports none. Its time from a table of its own is shown but not ranked, since
that is other data: 8 bytes or fewer for a DECIMAL(15,2). An engine whose answer differs from ours, or
that wraps where we must check, does not count, and its row says so. At 10^7 rows the three fastest run again.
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
UNRANKED = "DuckDB from its own table"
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
    """`answer` gives an Arrow array, and `timed` does the work."""

    name: str
    answer: Work
    timed: Work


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
    Job("(15,2) x double", PRICE, DOUBLE, target=3),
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


def by_truemul(job: Job, table: pa.Table) -> list[Entry]:
    a, b = (column.chunk(0) for column in table.columns)
    result = None if job.result is None else f"d:{job.result.precision},{job.result.scale}"
    options = truemul.Options(rules="arrow", result_format=result)

    def compute() -> truemul.Array:
        if not job.summed:
            return truemul.multiply(a, b, options)
        total = truemul.ProductSum(a.type, b.type, options)
        total.add(a, b)
        return total.value()

    return [Entry("truemul", compute, compute)]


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
        raise ValueError("it has no checked product")
    if job.a.kind.byte_width == 32:
        raise ValueError("it has no 256-bit decimal")
    a, b = (pl.Series(column) for column in table.columns)

    def compute() -> Any:
        return pl.Series([(a * b).sum()]) if job.summed else a * b

    # It rounds a product of decimals to the larger scale, and counts where that is the answer.
    return [Entry("Polars", lambda: compute().to_arrow(), compute)]


def by_duckdb(job: Job, table: pa.Table) -> list[Entry]:
    database = duckdb.connect(config={"threads": 1})
    database.register("in_arrow", table)
    database.execute("CREATE TABLE own AS FROM in_arrow")
    product = sql_for(job)
    consumed = product if job.summed else f"count({product})"

    def entry(name: str, source: str) -> Entry:
        return Entry(
            name,
            lambda: database.sql(f"SELECT {product} FROM {source}").to_arrow_table().column(0),
            lambda: database.execute(f"SELECT {consumed} FROM {source}").fetchall(),
        )

    # Otherwise it may see that no product is null, and count the rows instead.
    if not job.summed:
        database.execute("SET disabled_optimizers = 'statistics_propagation'")
    return [entry("DuckDB", "in_arrow"), entry(UNRANKED, "own")]


def by_datafusion(job: Job, table: pa.Table) -> list[Entry]:
    if pa.types.is_integer(job.a.kind) and pa.types.is_integer(job.b.kind):
        raise ValueError("it wraps")
    context = datafusion.SessionContext(datafusion.SessionConfig().with_target_partitions(1))
    context.register_record_batches("whole", [table.to_batches()])

    def compute() -> Any:
        return context.sql(f"SELECT {sql_for(job)} FROM whole").collect()

    return [Entry("DataFusion", lambda: pa.Table.from_batches(compute()).column(0), compute)]


PEERS = {
    "pyarrow": by_pyarrow,
    "Polars": by_polars,
    "DuckDB": by_duckdb,
    "DataFusion": by_datafusion,
}


def agrees(theirs: Any, wanted: pa.Array) -> bool:
    """Equal values, but for the last bits of a float, which an engine may lose casting a decimal."""
    if pa.types.is_floating(wanted.type):
        return bool(np.allclose(np.asarray(theirs), np.asarray(wanted), rtol=1e-15, atol=0))
    return bool(pc.all(pc.equal(theirs.cast(wanted.type), wanted)).as_py())


def able_pairs(job: Job, table: pa.Table, names: list[str]) -> tuple[list[tuple[Entry, Entry]], list[str]]:
    """The work on all rows and on one, for each contestant that gives truemul's answer, and why any other is left out."""
    ours = by_truemul(job, table)[0]
    wanted = ours.answer()
    able, left_out = [(ours, by_truemul(job, table[:1])[0])], []
    for name, make in PEERS.items():
        if name not in names:
            left_out.append(f"{name} is not among the three fastest")
            continue
        try:
            for pair in zip(make(job, table), make(job, table[:1]), strict=True):
                if agrees(pair[0].answer(), wanted):
                    able.append(pair)
                else:
                    left_out.append(f"{pair[0].name} gives another answer")
        except REFUSALS as refusal:
            left_out.append(f"{name} cannot: {str(refusal).partition(chr(10))[0][:60]}")
    return able, left_out


def best_seconds(works: list[Work], rounds: int, runs: int) -> list[float]:
    best = [math.inf] * len(works)
    for _ in range(rounds):
        for place, work in enumerate(works):
            for _ in range(runs):
                start = time.perf_counter()
                work()
                best[place] = min(best[place], time.perf_counter() - start)
    return best


def print_row(job: Job, rows: int, names: list[str]) -> list[str]:
    """Returns the engines that could do the job, fastest first."""
    pairs, left_out = able_pairs(job, pa.table({"a": job.a.draw(rows), "b": job.b.draw(rows)}), names)
    whole = best_seconds([entry.timed for entry, _ in pairs], *((5, 12) if rows < 10**6 else (1, 4)))
    fixed = best_seconds([entry.timed for _, entry in pairs], 5, 12)
    ns = {pair[0].name: (total - less) / rows * 1e9 for pair, total, less in zip(pairs, whole, fixed, strict=True)}
    own = ns.pop("truemul")
    ranked = sorted(ns.keys() - {UNRANKED}, key=ns.__getitem__)
    if not ranked:
        print(f"| {job.name} | {own:.3g} | none can | | | | | {'; '.join(left_out)} |")
        return ranked
    fastest = ns.pop(ranked[0])
    target = job.target if rows < 10**6 or job.summed else 1
    verdict = f"{target:.2f}x" + (" MISSED" if fastest / own < target else "")
    others = ", ".join(f"{name} {ns[name]:.3g}" for name in sorted(ns, key=ns.__getitem__))
    figures = f"{own:.3g} | {ranked[0]} | {fastest:.3g} | {fastest / own:.2f}x"
    print(f"| {job.name} | {figures} | {verdict} | {others} | {'; '.join(left_out)} |")
    return ranked


def main() -> None:
    backend = os.environ.get("TRUEMUL_BACKEND", truemul.backend_name())
    if backend != truemul.backend_name():
        print(f"\nSKIPPED: this machine has no {backend}")
        return
    pa.set_cpu_count(1)
    names = {job.name: list(PEERS) for job in JOBS}
    for power in (5, 7):
        print(f"\n### engines on {backend}, 10^{power} rows\n")
        print("| Work | ns a row | Fastest peer | Its ns | Ratio | Target | The others' ns | Left out |")
        print("| --- | --- | --- | --- | --- | --- | --- | --- |")
        for job in JOBS:
            names[job.name] = print_row(job, 10**power, names[job.name])[:3]


if __name__ == "__main__":
    main()
