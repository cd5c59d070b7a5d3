"""multiply_arrow and sums beside pyarrow, Polars, DuckDB and DataFusion. docs/performance.md states the method.

usage: engines.py LINEITEM.parquet

Each engine enters in several ways, and the fastest that gives truemul's answer is ranked. The row names the ways that
are left out, and why.
"""

import os

os.environ["POLARS_MAX_THREADS"] = "1"

import itertools
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import datafusion
import duckdb
import nanoarrow as na
import numpy as np
import polars as pl
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
import truemul
from streams import BATCH_ROWS, Column, Work, best_seconds, dec

Batches = list[pa.RecordBatch]
CACHED_ROWS = 10**5
REFUSALS = (Exception, pl.exceptions.PanicException)


@dataclass(frozen=True)
class Job:
    name: str
    a: Column
    b: Column
    result: pa.DataType | None = None  # if it is not each engine's own
    summed: bool = False
    is_also_whole: bool = False


@dataclass(frozen=True)
class Entry:
    """`answer` gives an Arrow array, and `timed` does the work."""

    name: str
    answer: Work
    timed: Work


Contestant = Callable[[Job, Batches], list[Entry]]


PRICE, DISCOUNT, DOUBLE = dec(15, 2, 5, 8), dec(15, 2, 1, 2), Column(pa.float64(), 1, 6)
JOBS = (
    Job("(15,2) x (15,2)", PRICE, DISCOUNT, is_also_whole=True),
    Job("(15,2) x int32", PRICE, Column(pa.int32(), 1, 4)),
    Job("(38,4) x (38,2)", dec(38, 4, 5, 9), dec(38, 2, 1, 3), pa.decimal128(38, 6)),
    Job(
        "(18,2) x (9,4) into (18,2)",
        dec(18, 2, 3, 8),
        dec(9, 4, 1, 5),
        pa.decimal128(18, 2),
    ),
    Job(
        "(38,10) x (38,10) into (38,6)",
        dec(38, 10, 11, 16),
        dec(38, 10, 9, 12),
        pa.decimal128(38, 6),
    ),
    Job(
        "(38,18) x (38,18) into (38,18)",
        dec(38, 18, 19, 25),
        dec(38, 18, 17, 21),
        pa.decimal128(38, 18),
    ),
    Job(
        "(30,4) x (30,2), 32 bytes",
        Column(pa.decimal256(30, 4), 5, 15),
        Column(pa.decimal256(30, 2), 1, 8),
    ),
    Job("(15,2) x double", PRICE, DOUBLE),
    Job("checked int32", Column(pa.int32(), 1, 5), Column(pa.int32(), 1, 4)),
    Job(
        "checked int64",
        Column(pa.int64(), 1, 9),
        Column(pa.int64(), 1, 5),
        is_also_whole=True,
    ),
    Job(
        "checked int64 of 10-13 digits",
        Column(pa.int64(), 10, 13),
        Column(pa.int64(), 1, 5),
        is_also_whole=True,
    ),
    Job("int64 x double", Column(pa.int64(), 1, 9), DOUBLE),
    Job("double x double", DOUBLE, DOUBLE, is_also_whole=True),
    Job("sum of (15,2) x (15,2)", PRICE, DISCOUNT, summed=True),
)


def by_batch(name: str, job: Job, operands: list[Any], compute: Callable[[Any, Any], Any]) -> Entry:
    """A stream's consumer drops each batch of products before it asks for the next."""

    def answer() -> pa.Array:
        parts = pa.chunked_array([pa.array(compute(a, b)) for a, b in operands])
        return pa.array([pc.sum(parts)]) if job.summed else parts

    def timed() -> None:
        for a, b in operands:
            compute(a, b)

    return Entry(name, answer, timed)


def by_truemul(job: Job, batches: Batches, pooled: bool = True) -> list[Entry]:
    result = None if job.result is None else f"d:{job.result.precision},{job.result.scale}"
    options = truemul.Options(rules="arrow", result_format=result)
    operands = [[na.c_array(column) for column in batch.columns] for batch in batches]

    def total() -> truemul.Array:
        running = truemul.ProductSum(job.a.kind, job.b.kind, options)
        for a, b in operands:
            running.add_batch(a, b)
        return running.value()

    if job.summed:
        return [Entry("truemul", total, total)]
    return [
        by_batch(
            "truemul",
            job,
            operands,
            lambda a, b: truemul.multiply_batch(a, b, options, pooled),
        )
    ]


def unchecked(job: Job) -> str:
    """An engine that wraps gives our answer here, where nothing overflows, and so it counts."""
    return ", unchecked" if pa.types.is_integer(job.a.kind) and pa.types.is_integer(job.b.kind) else ""


def by_pyarrow(job: Job, batches: Batches) -> list[Entry]:
    def compute(a: pa.Array, b: pa.Array) -> Any:
        if job.result is not None and a.type.precision + b.type.precision >= 38:
            a, b = (x.cast(pa.decimal256(37, x.type.scale), safe=False) for x in (a, b))
        product = pc.multiply(a, b)
        if job.summed:
            return [pc.sum(product)]
        if job.result is None:
            return product
        if product.type.scale != job.result.scale:
            product = pc.round(product, job.result.scale, "half_towards_infinity")
        return product.cast(job.result)

    return [
        by_batch(
            "pyarrow" + unchecked(job),
            job,
            [batch.columns for batch in batches],
            compute,
        )
    ]


def by_polars(job: Job, batches: Batches) -> list[Entry]:
    """It rounds a product of decimals to the larger scale, with ties to even, unless an operand is widened first."""
    if job.a.kind.byte_width == 32:
        raise ValueError("it has no 256-bit decimal")
    operands = [[pl.Series(column) for column in batch.columns] for batch in batches]

    def widened(a: pl.Series, b: pl.Series) -> pl.Series:
        scale = job.a.kind.scale + job.b.kind.scale
        product = a.cast(pl.Decimal(38, scale)) * b
        if job.result is None or job.result.scale == scale:
            return product
        return product.round(job.result.scale, mode="half_away_from_zero")

    def entry(name: str, multiply: Callable[[Any, Any], Any]) -> Entry:
        return by_batch(
            name,
            job,
            operands,
            (lambda a, b: [multiply(a, b).sum()]) if job.summed else multiply,
        )

    entries = [entry("Polars" + unchecked(job), lambda a, b: a * b)]
    return [*entries, entry("Polars, widened", widened)] if pa.types.is_decimal(job.b.kind) else entries


def spellings(job: Job) -> dict[str, str]:
    """SQL for the job, under what tells it from the others."""
    if job.result is None or job.result.scale == job.a.kind.scale + job.b.kind.scale:
        return {"": "sum(a * b)" if job.summed else "a * b"}
    return {"": cast(job, "a * b"), ", round": f"round(a * b, {job.result.scale})"}


def cast(job: Job, product: str) -> str:
    assert job.result is not None
    return f"CAST({product} AS DECIMAL({job.result.precision}, {job.result.scale}))"


def by_duckdb(job: Job, batches: Batches) -> list[Entry]:
    """It exports no products, but sums or counts them. To count, it must be kept from seeing that none is null."""
    ways = [("sum", "")] if job.summed else [("sum", ""), ("count", "statistics_propagation")]
    entries = []
    for consumer, disabled in ways:
        database = duckdb.connect(config={"threads": 1, "disabled_optimizers": disabled})
        database.register("arrow", pa.Table.from_batches(batches))
        database.execute("CREATE TABLE own AS FROM arrow")
        for source, product in itertools.product(("own", "arrow"), spellings(job).values()):
            query = f"SELECT {product if job.summed else f'{consumer}({product})'} FROM {source}"
            entries.append(
                Entry(
                    f"DuckDB, {'own table' if source == 'own' else 'Arrow'}, {consumer}"
                    + (" of round" if product.startswith("round") else ""),
                    partial(first_column, database, f"SELECT {product} FROM {source}"),
                    partial(fetch, database, query),
                )
            )
    return entries


def first_column(database: duckdb.DuckDBPyConnection, query: str) -> Any:
    return database.sql(query).to_arrow_table().column(0)


def fetch(database: duckdb.DuckDBPyConnection, query: str) -> None:
    database.execute(query).fetchall()


def by_datafusion(job: Job, batches: Batches) -> list[Entry]:
    context = datafusion.SessionContext(datafusion.SessionConfig().with_target_partitions(1))
    context.register_record_batches("stream", [batches])

    def entry(way: str, product: str) -> Entry:
        query = f"SELECT {product} FROM stream"

        def timed() -> None:
            # It does not see that a product is never null, so counting makes every one.
            context.sql(query if job.summed else f"SELECT count({product}) FROM stream").collect()

        return Entry(
            "DataFusion" + unchecked(job) + way,
            lambda: pa.Table.from_batches(context.sql(query).collect()).column(0),
            timed,
        )

    ways = spellings(job)
    if job.result is not None:
        a, b = (
            f"arrow_cast({x}, 'Decimal256(38, {kind.scale})')" for x, kind in (("a", job.a.kind), ("b", job.b.kind))
        )
        ways[", 256 bits"] = cast(job, f"{a} * {b}")
    return [entry(way, product) for way, product in ways.items()]


PEERS: dict[str, Contestant] = {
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


def able_ways(job: Job, batches: Batches) -> tuple[set[str], list[str]]:
    """The entries that give truemul's answer, and why any other is left out."""
    wanted = by_truemul(job, batches)[0].answer()
    able, left_out = set(), []

    def attempt(name: str, work: Work) -> Any:
        try:
            return work()
        except REFUSALS as refusal:
            left_out.append(f"{name} cannot: {str(refusal).partition(chr(10))[0][:60]}")
            return None

    def check(entry: Entry) -> None:
        if not agrees(entry.answer(), wanted):
            raise ValueError("it gives another answer")
        able.add(entry.name)

    for name, make in PEERS.items():
        for entry in attempt(name, partial(make, job, batches)) or []:
            attempt(entry.name, partial(check, entry))
    return able, left_out


def nanoseconds(job: Job, batches: Batches, ways: set[str], ours: Contestant) -> dict[str, float]:
    """A row's time for each way. For a cached batch, that of the same call on one row is taken off."""
    makers = [
        ours,
        *(make for name, make in PEERS.items() if any(way.startswith(name) for way in ways)),
    ]

    def entries(given: Batches) -> list[Entry]:
        return [entry for make in makers for entry in make(job, given) if entry.name in ways | {"truemul"}]

    rows = sum(map(len, batches))
    whole = entries(batches)
    if rows == CACHED_ROWS:
        totals = best_seconds([entry.timed for entry in whole], 5, 6)
        fixed = best_seconds([entry.timed for entry in entries([batches[0][:1]])], 5, 6)
    else:
        totals, fixed = (
            best_seconds([entry.timed for entry in whole], 4, 2),
            [0.0] * len(whole),
        )
    return {entry.name: (total - less) / rows * 1e9 for entry, total, less in zip(whole, totals, fixed, strict=True)}


def row_of(job: Job, ns: dict[str, float], left_out: list[str], target: float = 1) -> str:
    own = ns["truemul"]
    ranked = sorted(ns.keys() - {"truemul"}, key=ns.__getitem__)
    if not ranked:
        return f"| {job.name} | {own:.3g} | none can | | | | | {'; '.join(left_out)} |"
    fastest = ns[ranked[0]]
    verdict = f"{target:.2f}x" + (" MISSED" if fastest / own < target else "") if target else ""
    others = "; ".join(f"{name} {ns[name]:.3g}" for name in ranked[1:])
    figures = f"{own:.3g} | {ranked[0]} | {fastest:.3g} | {fastest / own:.2f}x"
    return f"| {job.name} | {figures} | {verdict} | {others} | {'; '.join(left_out)} |"


def rows_of(job: Job, lineitem: pa.Table) -> dict[str, str]:
    """The job's row in each table."""
    is_tpch = (job.a, job.b) == (PRICE, DISCOUNT)
    table = lineitem if is_tpch else pa.table({"a": job.a.draw(len(lineitem)), "b": job.b.draw(len(lineitem))})
    cached = table[:CACHED_ROWS].to_batches()
    ways, left_out = able_ways(job, cached)
    ns = nanoseconds(job, cached, ways, by_truemul)
    rows = {"cached": row_of(job, ns, left_out)}
    # Only the ways that might win go on to six million rows.
    close = {way for way in ways if ns[way] < 3 * min(ns[other] for other in ways) + 1}
    left_out += [f"{way} is over 3 times slower than the best when cached" for way in sorted(ways - close)]
    rows["streamed"] = row_of(job, nanoseconds(job, table.to_batches(BATCH_ROWS), close, by_truemul), left_out)
    if job.is_also_whole:
        arrays = {way for way in ways if way.startswith(("pyarrow", "Polars"))}
        rows["whole arrays, with a pool"] = row_of(job, nanoseconds(job, table.to_batches(), arrays, by_truemul), [])
        rows["whole arrays, from operator new"] = row_of(
            job,
            nanoseconds(job, table.to_batches(), arrays, partial(by_truemul, pooled=False)),
            [],
            0,
        )
    return rows


def main() -> None:
    backend = os.environ.get("TRUEMUL_BACKEND", truemul.backend_name())
    if backend != truemul.backend_name():
        print(f"\nSKIPPED: this machine has no {backend}")
        return
    pa.set_cpu_count(1)
    lineitem = pq.read_table(sys.argv[1], columns=["l_extendedprice", "l_discount"])
    operands = pa.table(lineitem.combine_chunks().columns, names=["a", "b"])
    jobs = [rows_of(job, operands) for job in JOBS]
    for shape in jobs[0]:
        print(f"\n### engines on {backend}, {shape}\n")
        print("| Work | ns a row | Fastest peer | Its ns | Ratio | Target | The others' ns | Left out |")
        print("| --- | --- | --- | --- | --- | --- | --- | --- |")
        print("\n".join(rows[shape] for rows in jobs if shape in rows))


if __name__ == "__main__":
    main()
