"""`truemul.evaluate` beside Polars and Gandiva, Arrow's JIT, on streamed DECIMAL(38,18). docs/performance.md has the method.

usage: formula_engines.py
"""

import os

os.environ["POLARS_MAX_THREADS"] = "1"

from functools import partial

import polars as pl
import pyarrow as pa
import pyarrow.compute as pc
import truemul
from streams import BATCH_ROWS, Work, best_seconds, dec

ROWS = 6 * 10**6
TOKEN = pa.decimal128(38, 18)
COLUMNS = {"a": dec(38, 18, 19, 24), "b": dec(38, 18, 19, 21), "c": dec(38, 18, 19, 21)}
# Each formula, and the speed that it should have beside Polars.
FORMULAS = {"a / c": 3, "a * b / c": 0}


def by_truemul(formula: str, batches: list[pa.RecordBatch]) -> list[Work]:
    return [partial(truemul.evaluate, formula, batch, type=TOKEN) for batch in batches]


def by_polars(formula: str, batches: list[pa.RecordBatch]) -> list[Work]:
    def compute(a: pl.Series, b: pl.Series, c: pl.Series) -> pl.Series:
        return (a * b if "b" in formula else a) / c

    return [partial(compute, *map(pl.Series, batch.columns)) for batch in batches]


def by_gandiva(formula: str, batches: list[pa.RecordBatch]) -> list[Work]:
    """The time to compile is not counted."""
    from pyarrow import gandiva

    builder, schema = gandiva.TreeExprBuilder(), batches[0].schema
    a, b, c = (builder.make_field(field) for field in schema)
    top = builder.make_function("multiply", [a, b], TOKEN) if "b" in formula else a
    quotient = builder.make_expression(builder.make_function("divide", [top, c], TOKEN), pa.field("out", TOKEN))
    projector = gandiva.make_projector(schema, [quotient], pa.default_memory_pool())

    def compute(batch: pa.RecordBatch) -> pa.Array:
        return projector.evaluate(batch)[0]

    return [partial(compute, batch) for batch in batches]


def stream(works: list[Work]) -> None:
    for work in works:
        work()


def print_rows(formula: str, batches: list[pa.RecordBatch]) -> None:
    ours = by_truemul(formula, batches)
    for name, make, target in (
        ("Polars", by_polars, FORMULAS[formula]),
        ("Gandiva", by_gandiva, 0),
    ):
        work = f"{formula.replace('*', 'x')}, beside {name}"
        try:
            theirs = make(formula, batches)
        except ImportError:
            print(f"| {work} | | SKIPPED: it needs micromamba | | | |")
            continue
        agrees = pc.all(pc.equal(pa.array(theirs[0]()), ours[0]())).as_py()
        own, other = (1e9 * time / ROWS for time in best_seconds([partial(stream, x) for x in (ours, theirs)], 3, 1))
        verdict = f"{target:.2f}x" + (" MISSED" if other / own < target else "") if target else ""
        peer = name if agrees else f"{name}, not exact"
        print(f"| {work} | {own:.3g} | {peer} | {other:.3g} | {other / own:.2f}x | {verdict} |")


def main() -> None:
    if os.environ.get("TRUEMUL_BACKEND", truemul.backend_name()) != truemul.backend_name():
        return
    pa.set_cpu_count(1)
    batches = pa.table({name: column.draw(ROWS) for name, column in COLUMNS.items()}).to_batches(BATCH_ROWS)
    print(f"\n### formula_engines on {truemul.backend_name()}\n")
    print("| Work | ns a row | Fastest peer | Its ns | Ratio | Target |\n| --- | --- | --- | --- | --- | --- |")
    for formula in FORMULAS:
        print_rows(formula, batches)


if __name__ == "__main__":
    main()
