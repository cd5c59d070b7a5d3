"""The sums of products in TPC-H's queries 6 and 1. The engine filters; truemul computes and sums."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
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


COLUMNS = ("l_extendedprice AS price", "l_discount AS discount", "l_tax AS tax")


@dataclass(frozen=True)
class Query:
    """Sums over the rows of each group. Each formula is the same text for the engine and for truemul."""

    name: str
    rows: str
    formulas: dict[str, str]
    groups: tuple[str, ...] = ()
    columns: tuple[str, ...] = COLUMNS
    result: pa.DataType = field(default_factory=lambda: pa.decimal128(38, 6))

    def operands(self) -> str:
        """The SQL that gives truemul its batches."""
        group = Q1_GROUP_NUMBER if self.groups else 0
        return f"SELECT {', '.join(self.columns)}, {group} AS g FROM lineitem WHERE {self.rows}"

    def whole(self) -> str:
        """The SQL with which the engine does it all."""
        sums = ", ".join(f"sum({formula})" for formula in self.formulas.values())
        return f"SELECT g, {sums} FROM ({self.operands()}) AS operands GROUP BY g"

    def label(self, group: int, what: str) -> str:
        return " ".join([self.name, *self.groups[group : group + 1], what])

    def named(self, rows: Iterable[tuple[int, *tuple[Decimal, ...]]]) -> Sums:
        """The rows of `whole()`, by label."""
        return {
            self.label(row[0], what): value for row in rows for what, value in zip(self.formulas, row[1:], strict=True)
        }


REVENUE = {"revenue": "price * discount"}
CHARGES = {"sum_disc_price": "price * (1 - discount)", "sum_charge": "price * (1 - discount) * (1 + tax)"}
QUERIES = (Query("Q6", Q6_ROWS, REVENUE), Query("Q1", Q1_ROWS, CHARGES, Q1_GROUPS))
DOUBLES = ("CAST(l_extendedprice AS DOUBLE) AS price", "CAST(l_discount AS DOUBLE) AS discount")
IN_FLOATS = Query("Q6 in doubles", Q6_ROWS, REVENUE, columns=DOUBLES, result=pa.float64())


class Totals:
    """A query's sums so far, by name. They travel between processes as their groups' states."""

    def __init__(self, query: Query, schema: pa.Schema) -> None:
        self.query = query
        groups = len(query.groups) or 1
        self.sums = {
            what: truemul.FormulaSum(text, schema, groups, type=query.result) for what, text in query.formulas.items()
        }

    def add(self, batch: pa.RecordBatch) -> None:
        for total in self.sums.values():
            total.add(batch, batch["g"])

    def states(self) -> list[dict[str, str | int | bytes]]:
        return [
            {"what": what, "g": group, "state": total.to_bytes(group)}
            for what, total in self.sums.items()
            for group in range(len(total))
        ]

    def merge(self, states: Iterable[tuple[str, int, bytes]]) -> None:
        for what, group, state in states:
            self.sums[what].add_bytes(group, state)

    def values(self) -> Sums:
        return {
            self.query.label(group, what): value
            for what, total in self.sums.items()
            for group, value in enumerate(total.values().to_pylist())
            if value is not None
        }
