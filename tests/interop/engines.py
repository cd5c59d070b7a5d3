"""Each engine's own products and their sum. Each raises if the engine refuses the types or any row."""

import datafusion
import duckdb
import polars as pl
import pyarrow as pa
import pyarrow.compute as pc
from columns import INTEGERS, NUMERIC, column, from_unscaled, small
from pyspark.sql import SparkSession

# Polars panics on types that it lacks, and a panic is no Exception.
FAILURES = (Exception, pl.exceptions.PanicException)


MISSES_NEAREST = "its cast of a decimal misses the nearest float"
WRAPS = "it wraps"
BEYOND = "it returns a value beyond its type"


class Engine:
    types = NUMERIC
    differences = ()

    def forgets_type_beside_null(self, kind):
        return False

    def multiply_or_null(self, a, b):
        """The products, with null for each row that the engine refuses."""
        try:
            return self.multiply(a, b)
        except FAILURES:
            if len(a) == 1:
                return pa.nulls(1, self.multiply(a[:0], b[:0]).type)
        parts = (slice(row, row + 1) for row in range(len(a)))
        return pa.concat_arrays([self.multiply_or_null(a[part], b[part]) for part in parts])


def is_standard(kind):
    """Whether SQL's own DECIMAL(p <= 38, 0 <= s <= p) describes it, or it is no decimal."""
    return not pa.types.is_decimal(kind) or (kind.bit_width < 256 and 0 <= kind.scale <= kind.precision)


class Arrow(Engine):
    rules = "arrow"
    differences = (MISSES_NEAREST,)

    def multiply(self, a, b):
        return pc.multiply_checked(a, b)

    def sum(self, a, b):
        return pa.repeat(pc.sum(self.multiply(a, b)), 1)


class DuckDB(Engine):
    rules = "duckdb"
    types = tuple(filter(is_standard, NUMERIC))

    def __init__(self):
        self.database = duckdb.connect(config={"threads": 1})

    def multiply(self, a, b, product="a * b"):
        table = self.database.from_arrow(pa.table({"a": a, "b": b}))
        return table.project(product).to_arrow_table().column(0).combine_chunks()

    def multiply_or_null(self, a, b):
        return self.multiply(a, b, "TRY(a * b)")

    def sum(self, a, b):
        table = self.database.from_arrow(pa.table({"a": a, "b": b}))
        return table.aggregate("sum(a * b)").to_arrow_table().column(0).combine_chunks()

    def forgets_type_beside_null(self, kind):
        return pa.types.is_decimal(kind)


class Polars(Engine):
    rules = "polars"
    differences = (WRAPS,)
    types = DuckDB.types

    def sum(self, a, b):
        return self.multiply(a, b, pl.Expr.sum)

    def multiply(self, a, b, then=lambda products: products):
        frame = pl.DataFrame({"a": pl.Series(a), "b": pl.Series(b)})
        product = frame.select(then(pl.col("a") * pl.col("b"))).to_series()
        # Polars exports an Int128 in a format of its own.
        if product.dtype == pl.Int128:
            return from_unscaled(product.to_list(), pa.decimal128(38, 0))
        return product.to_arrow()


class DataFusion(Engine):
    rules = "datafusion"
    differences = (MISSES_NEAREST, WRAPS, BEYOND)

    def __init__(self):
        self.context = datafusion.SessionContext(datafusion.SessionConfig().with_target_partitions(1))

    def sum(self, a, b):
        return self.multiply(a, b, "sum(a * b)")

    def multiply(self, a, b, product="a * b"):
        self.context.register_record_batches("t", [[pa.record_batch({"a": a, "b": b})]])
        try:
            return self.context.sql(f"SELECT {product} FROM t").to_arrow_table().column(0).combine_chunks()
        finally:
            self.context.deregister_table("t")


def start_spark():
    return (
        SparkSession.builder.master("local[1]")
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.driver.bindAddress", "127.0.0.1")
        .config("spark.ui.enabled", "false")
        .config("spark.ui.showConsoleProgress", "false")
        .config("spark.log.level", "ERROR")
        .config("spark.sql.ansi.enabled", "true")
        .config("spark.sql.codegen.wholeStage", "false")
        .getOrCreate()
    )


class Spark(Engine):
    """A query takes a while to start, so one multiplies the whole columns of every pair."""

    types = tuple(
        kind
        for kind in DuckDB.types
        if kind not in INTEGERS[4:] and (not pa.types.is_decimal(kind) or kind.bit_width == 128)
    )

    def __init__(self, session, keep_scale):
        self.rules = "spark_keep_scale" if keep_scale else "spark"
        self.session = session
        session.conf.set("spark.sql.decimalOperations.allowPrecisionLoss", str(not keep_scale).lower())
        places = range(len(self.types))
        table = pa.table({f"{side}{i}": column(self.types[i], side) for side in "ab" for i in places})
        pairs = [(i, j) for i in places for j in places]
        products = self.select(table, [f"try_multiply(a{i}, b{j}) AS p{i}_{j}" for i, j in pairs])
        plain = session.createDataFrame(table[:1]).selectExpr([f"a{i} * b{j} AS p{i}_{j}" for i, j in pairs])
        assert plain.limit(0).toArrow().schema.types == products.schema.types
        self.products = {(self.types[i], self.types[j]): products[f"p{i}_{j}"].combine_chunks() for i, j in pairs}
        kinds = (*self.types, pa.null())
        table = pa.table({f"c{i}": small(kind) for i, kind in enumerate(kinds)})
        pairs += [(i, len(self.types)) for i in places]
        sums = self.select(table, [f"try_sum(try_multiply(c{i}, c{j})) AS p{i}_{j}" for i, j in pairs])
        self.sums = {(kinds[i], kinds[j]): sums[f"p{i}_{j}"].combine_chunks() for i, j in pairs}

    def sum(self, a, b):
        """Of the `small` columns of those types."""
        return self.sums[a.type, b.type]

    def select(self, table, expressions):
        return self.session.createDataFrame(table).selectExpr(expressions).toArrow()

    def multiply(self, a, b):
        return self.select(pa.table({"a": a, "b": b}), ["try_multiply(a, b)"]).column(0).combine_chunks()
