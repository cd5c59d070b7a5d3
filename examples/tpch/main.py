"""TPC-H's sums of products by truemul, beside DuckDB's own and Spark's. Start it with ./run."""

from __future__ import annotations

import argparse
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import duckdb
import pyarrow as pa
import truemul
from queries import IN_FLOATS, QUERIES, Query, Sums, Totals

if TYPE_CHECKING:
    from pyspark.sql import SparkSession


def say(progress: str) -> None:
    print(progress, file=sys.stderr, flush=True)


def compare(engine: str, query: Query, ours: Callable[[Query], Sums], theirs: Callable[[Query], Sums]) -> bool:
    """Prints both answers and both times, each the better of two runs, and says whether they agree."""
    answers: list[Sums] = []
    times: list[float] = []
    for who, work in (("truemul", ours), (engine, theirs)):
        say(f"  {query.name} by {who} ...")
        seconds = []
        for _ in range(2):
            start = time.perf_counter()
            answer = work(query)
            seconds.append(time.perf_counter() - start)
        answers.append(answer)
        times.append(min(seconds))
    print(f"{'':22}{'truemul':>26}{engine:>26}")
    for label in sorted(answers[0].keys() | answers[1].keys()):
        values = [answer.get(label) for answer in answers]
        print(f"{label:22}{values[0]!s:>26}{values[1]!s:>26}{'' if values[0] == values[1] else '  DIFFERENT'}")
    print(f"{'seconds, with the scan':22}{times[0]:26.3f}{times[1]:26.3f}\n", flush=True)
    return bool(answers[0]) and answers[0] == answers[1]


def on_duckdb(lineitem: Path) -> bool:
    say(f"On one machine, over DuckDB's batches, with truemul on {truemul.backend_name()}")
    database = duckdb.connect()
    database.read_parquet(str(lineitem)).create_view("lineitem")

    def ours(query: Query) -> Sums:
        batches = database.sql(query.operands()).to_arrow_reader(100_000)
        totals = Totals(query, batches.schema)
        for batch in batches:
            totals.add(batch)
        return totals.values()

    def theirs(query: Query) -> Sums:
        return query.named(database.execute(query.whole()).fetchall())

    agreements = [compare("DuckDB", query, ours, theirs) for query in QUERIES]
    return all(agreements)


def summed_on_executors(spark: SparkSession, query: Query, partitions: int | None = None) -> Sums:
    """Each task returns the states of its sums, and the driver merges them."""
    operands = spark.sql(query.operands())
    schema = operands.limit(0).toArrow().schema

    def task(batches: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        totals = Totals(query, schema)
        for batch in batches:
            totals.add(batch)
        yield pa.RecordBatch.from_pylist(totals.states())

    split = operands if partitions is None else operands.repartition(partitions)
    merged = Totals(query, schema)
    merged.merge(
        (row.what, row.g, row.state) for row in split.mapInArrow(task, "what string, g long, state binary").collect()
    )
    return merged.values()


def on_spark(lineitem: Path) -> bool:
    from pyspark.sql import SparkSession  # which is installed only if it is wanted

    say("On Spark, with two executor processes on loopback: starting them ...")
    spark = (
        SparkSession.builder.master("local-cluster[2,1,1024]")
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.driver.bindAddress", "127.0.0.1")
        .config("spark.ui.enabled", "false")
        .config("spark.ui.showConsoleProgress", "false")
        .config("spark.log.level", "ERROR")
        .config("spark.sql.shuffle.partitions", "2")
        .config("spark.sql.files.minPartitionNum", "2")
        .config("spark.scheduler.minRegisteredResourcesRatio", "1")
        .config("spark.cores.max", "2")
        # Otherwise Spark rounds the product of three operands, where TPC-H wants it exact.
        .config("spark.sql.decimalOperations.allowPrecisionLoss", "false")
        .getOrCreate()
    )
    try:
        spark.sparkContext.addPyFile(str(Path(__file__).with_name("queries.py")))
        spark.read.parquet(str(lineitem)).createOrReplaceTempView("lineitem")

        def theirs(query: Query) -> Sums:
            return query.named(tuple(row) for row in spark.sql(query.whole()).collect())

        agreements = [compare("Spark", query, lambda q: summed_on_executors(spark, q), theirs) for query in QUERIES]
        in_floats = []
        for partitions in (1, 2, 7):
            say(f"  {IN_FLOATS.name} in {partitions} partitions ...")
            (total,) = summed_on_executors(spark, IN_FLOATS, partitions).values()
            print(f"{IN_FLOATS.name}, split {partitions} ways: {total!r}", flush=True)
            in_floats.append(total)
        return all(agreements) and len(set(in_floats)) == 1
    finally:
        spark.stop()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lineitem", type=Path, help="a Parquet file")
    parser.add_argument("engine", choices=("duckdb", "spark", "both"))
    given = parser.parse_args()
    engines = {"duckdb": on_duckdb, "spark": on_spark}
    agreements = [run(given.lineitem) for name, run in engines.items() if given.engine in (name, "both")]
    print("Every sum agrees to the last digit." if all(agreements) else "Some sums differ.")
    return 0 if all(agreements) else 1


if __name__ == "__main__":
    sys.exit(main())
