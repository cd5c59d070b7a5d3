"""A formula over a table: each row's value, or their sum."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import pyarrow as pa

from . import _native
from ._columns import Constant, imported, library_of
from ._errors import from_row
from ._frames import Groups, Operands, column_like
from ._options import binding_of, result_type


def evaluate(
    formula: str,
    frame: Any,
    *,
    places: int | None = None,
    type: pa.DataType | None = None,
    rounding: str | None = None,
    overflow: str | None = None,
    constants: Mapping[str, Constant] | None = None,
) -> Any:
    """Each row's exact value, rounded once to DECIMAL(38, places) or to `type`, as a column of the frame's library.

    A row with a null operand is null. Raises a `truemul.Error`, which for a row is an `OverflowError`, a
    `ZeroDivisionError` or a `ValueError`, and has that `row`.
    """
    kind = result_type(places, type)
    operands = Operands(formula, frame, constants)
    bound = _native.Formula(binding_of(formula, operands.schema, kind, rounding, overflow, operands.constants))
    chunks = []
    for first, batch, _ in operands.batches():
        with from_row(first):
            chunks.append(imported(bound.evaluate(batch)))
    index = getattr(operands.like, "index", None) if library_of(operands.like) == "pandas" else None
    return column_like(operands.like, pa.chunked_array(chunks), index)


def sum(
    formula: str,
    frame: Any,
    *,
    places: int | None = None,
    type: pa.DataType | None = None,
    rounding: str | None = None,
    overflow: str | None = None,
    constants: Mapping[str, Constant] | None = None,
    by: str | Sequence[str] | None = None,
) -> Any:
    """The exact sum of a formula with no division, rounded once. It skips null rows, and is None if all are.

    With `by` it is a table of the frame's library: each distinct key, and a column "sum". The errors are `evaluate`'s.
    """
    kind = result_type(places, type)
    operands = Operands(formula, frame, constants)
    binding = binding_of(formula, operands.schema, kind, rounding, overflow, operands.constants)
    if by is None:
        total = _native.Sum(binding)
        for first, batch, _ in operands.batches():
            with from_row(first):
                total.add_records(batch)
        return imported(total.value())[0].as_py()
    totals = _native.GroupedSum(binding)
    groups = Groups(operands.frame, by)
    totals.resize(len(groups.first_rows))
    for first, batch, (numbers,) in operands.batches(groups.numbers):
        with from_row(first):
            totals.add_records(batch, numbers)
    with groups.naming_the_key():
        sums = imported(totals.values())
    return groups.table_like(operands.like, sums)
