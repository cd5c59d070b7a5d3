"""The sums of products in TPC-H's queries 6 and 1. The engine filters and subtracts; truemul sums."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

import pyarrow as pa
import truemul

# A sum's value, by the name of the sum.
Sums = dict[str, Decimal | float]

Q6_ROWS = (
    "l_shipdate >= DATE '1994-01-01' AND l_shipdate < DATE '1995-01-01' "
    "AND l_discount BETWEEN 0.05 AND 0.07 AND l_quantity < 24"
)
Q1_ROWS = "l_shipdate <= DATE '1998-09-02'"
# Query 1 groups by l_returnflag and l_linestatus, and the specification allows only these.
Q1_GROUPS = ("AF", "NF", "NO", "RF")
Q1_GROUP_NUMBER = (
    "CASE WHEN l_linestatus = 'O' THEN 2 WHEN l_returnflag = 'A' THEN 0 WHEN l_returnflag = 'N' THEN 1 ELSE 3 END"
)


@dataclass(frozen=True)
class Query:
    """Each sum is that of a column `a` times a column `b`, over the rows of its group."""

    name: str
    rows: str
    a: str
    b: str
    c: str | None = None  # a third factor, for a second sum
    groups: tuple[str, ...] = ()

    def factors(self) -> str:
        """The SQL that gives truemul its batches."""
        columns = [f"{self.a} AS a", f"{self.b} AS b"]
        columns += [f"{self.c} AS c"] if self.c else []
        columns += [f"{Q1_GROUP_NUMBER if self.groups else 0} AS g"]
        return f"SELECT {', '.join(columns)} FROM lineitem WHERE {self.rows}"

    def whole(self) -> str:
        """The SQL with which the engine does it all."""
        group = "concat(l_returnflag, l_linestatus)" if self.groups else "''"
        sums = [f"sum({self.a} * {self.b})"] + ([f"sum({self.a} * {self.b} * {self.c})"] if self.c else [])
        return f"SELECT {group}, {', '.join(sums)} FROM lineitem WHERE {self.rows} GROUP BY 1"

    def label(self, group: str, factors: int) -> str:
        what = "revenue" if not self.groups else ("sum_disc_price" if factors == 2 else "sum_charge")
        return f"{self.name} {group} {what}".replace("  ", " ")

    def named(self, rows: Iterable[tuple[str, *tuple[Decimal, ...]]]) -> Sums:
        """The rows of `whole()`, by label."""
        return {self.label(row[0], 2 + i): value for row in rows for i, value in enumerate(row[1:])}


QUERIES = (
    Query("Q6", Q6_ROWS, "l_extendedprice", "l_discount"),
    Query("Q1", Q1_ROWS, "l_extendedprice", "(1 - l_discount)", "(1 + l_tax)", Q1_GROUPS),
)
IN_FLOATS = Query("Q6 in doubles", Q6_ROWS, "CAST(l_extendedprice AS DOUBLE)", "CAST(l_discount AS DOUBLE)")


class Totals:
    """A query's sums so far, by their number of factors. They travel between processes as their groups' states."""

    def __init__(self, query: Query, schema: pa.Schema) -> None:
        self.query = query
        self.groups = query.groups or ("",)
        a, b = schema.field("a").type, schema.field("b").type
        self.sums = {2: truemul.GroupedSum(a, b, len(self.groups))}
        if query.c:
            exact, c = truemul.multiply(pa.array([], a), pa.array([], b)).type, schema.field("c").type
            # The rule sets would shed places past 38 digits, though these values have few.
            kept = truemul.Options(result_format=f"d:38,{exact.scale + c.scale}")
            self.sums[3] = truemul.GroupedSum(exact, c, len(self.groups), kept)

    def add(self, batch: pa.RecordBatch) -> None:
        self.sums[2].add(batch["a"], batch["b"], batch["g"])
        if self.query.c:
            self.sums[3].add(truemul.multiply(batch["a"], batch["b"]), batch["c"], batch["g"])

    def states(self) -> list[dict[str, int | bytes]]:
        return [
            {"factors": factors, "g": group, "state": total.to_bytes(group)}
            for factors, total in self.sums.items()
            for group in range(len(total))
        ]

    def merge(self, states: Iterable[tuple[int, int, bytes]]) -> None:
        for factors, group, state in states:
            self.sums[factors].add_bytes(group, bytes(state))

    def values(self) -> Sums:
        return {
            self.query.label(group, factors): value
            for factors, total in self.sums.items()
            for group, value in zip(self.groups, total.values().to_pylist(), strict=True)
            if value is not None
        }
