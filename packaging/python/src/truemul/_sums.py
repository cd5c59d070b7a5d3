"""Sums that take their rows a batch at a time, and that can be copied, pickled and merged.

The order of rows, batches and merges never changes a result. After an error, nothing has been added.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import pyarrow as pa

from . import _native
from ._columns import (
    Array,
    ArrowArrayExportable,
    ArrowSchemaExportable,
    ArrowStreamExportable,
    Constant,
    Operand,
    column_of,
    factor_batches,
    imported,
    in_bound_type,
    is_constant,
    scalar_of,
)
from ._errors import bad_type, from_row
from ._frames import Operands
from ._options import DEFAULTS, Binding, Options, binding_of, checked, result_type, whole_number


def state_of(state: object) -> bytes:
    if not isinstance(state, bytes | bytearray | memoryview):
        raise bad_type("a state", "the bytes from to_bytes()", state)
    return bytes(state)


def group_numbers(groups: Operand) -> pa.ChunkedArray:
    column = column_of(groups, "the group numbers")
    return column if len(column) else pa.chunked_array([], pa.int32())


class Factors:
    """The two types and the options of a sum of products."""

    def __init__(self, a: ArrowSchemaExportable, b: ArrowSchemaExportable, options: Options) -> None:
        for kind in (a, b):
            if not hasattr(kind, "__arrow_c_schema__"):
                raise bad_type("an operand's type", "an Arrow type, such as pyarrow.int64()", kind)
        self.arguments = (pa.field(a).type, pa.field(b).type, checked(options))

    def batches(self, a: Operand, b: Operand, *others: Operand) -> Iterator[tuple[int, list[Array]]]:
        """A plain constant or a list takes its operand's type. An other column that is None is left out."""
        *kinds, options = self.arguments
        factors = [
            (scalar_of if is_constant(x) else in_bound_type)(x, getattr(kind, "value_type", kind))
            for x, kind in zip((a, b), kinds, strict=True)
        ]
        return factor_batches(factors, [options.a_is_scalar, options.b_is_scalar], [x for x in others if x is not None])


class ProductSum:
    """An exact sum of products of two types."""

    def __init__(self, a: ArrowSchemaExportable, b: ArrowSchemaExportable, options: Options = DEFAULTS) -> None:
        self._factors = Factors(a, b, options)
        self._sum = _native.Sum(*self._factors.arguments)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self._factors.arguments, self.to_bytes()

    def __setstate__(self, state: bytes) -> None:
        self.add_bytes(state)

    def add_batch(
        self, a: ArrowArrayExportable, b: ArrowArrayExportable, where: ArrowArrayExportable | None = None
    ) -> None:
        """`add` for arrays of one chunk, at less cost for each call."""
        if all(hasattr(x, "__arrow_c_array__") for x in (a, b, a if where is None else where)):
            self._sum.add(a, b, where)
        else:
            self.add(a, b, where)

    def add(self, a: Operand, b: Operand, where: Operand = None) -> None:
        """Adds the rows that are not null, and for which the boolean column `where` is true."""
        part = _native.Sum(*self._factors.arguments)
        for first, (x, y, *passed) in self._factors.batches(a, b, where):
            with from_row(first):
                part.add(x, y, passed[0] if passed else None)
        self.add_bytes(part.to_bytes())

    def add_stream(self, batches: ArrowStreamExportable, a: str, b: str) -> None:
        """Adds two named columns of every batch of a table, a query's result or a reader."""
        if isinstance(batches, pa.StructArray):
            batches = pa.chunked_array([batches])
        if not hasattr(batches, "__arrow_c_stream__"):
            raise bad_type("the batches", "a table, a reader or another Arrow stream", batches)
        part = _native.Sum(*self._factors.arguments)
        part.add_stream(batches, str(a), str(b))
        self.add_bytes(part.to_bytes())

    def to_bytes(self) -> bytes:
        return self._sum.to_bytes()

    def add_bytes(self, state: bytes) -> None:
        """Adds another sum's `to_bytes()`, from any process or machine."""
        self._sum.add_bytes(state_of(state))

    def count(self) -> int:
        """How many rows have been added."""
        return self._sum.count()

    def value(self) -> Array:
        """The sum as an array of length one, which is null if no row was added."""
        return imported(self._sum.value())


class Grouped:
    """A sum for each of some groups, which are numbered from 0."""

    def __init__(self, arguments: tuple[Any, ...], groups: int) -> None:
        self._arguments = arguments
        self._sums = _native.GroupedSum(*arguments)
        self.resize(groups)

    def __getstate__(self) -> tuple[dict[str, Any], list[bytes]]:
        plain = {name: value for name, value in vars(self).items() if name != "_sums"}
        return plain, [self.to_bytes(group) for group in range(len(self))]

    def __setstate__(self, state: tuple[dict[str, Any], list[bytes]]) -> None:
        plain, groups = state
        vars(self).update(plain)
        Grouped.__init__(self, self._arguments, len(groups))
        for group, stored in enumerate(groups):
            self.add_bytes(group, stored)

    def __len__(self) -> int:
        return self._sums.size()

    def resize(self, groups: int) -> None:
        """Appends empty groups, or drops the last ones."""
        self._sums.resize(whole_number("the number of groups", groups))

    def to_bytes(self, group: int) -> bytes:
        """One group's state."""
        return self._sums.to_bytes(whole_number("a group", group))

    def add_bytes(self, group: int, state: bytes) -> None:
        """Adds such a state, from any process or machine."""
        self._sums.add_bytes(whole_number("a group", group), state_of(state))

    def values(self) -> Array:
        """Each group's sum, or a null if it has no rows."""
        return imported(self._sums.values())

    def _add(self, batches: list[tuple[int, list[Any]]], method: str) -> None:
        """One batch is added wholly or not at all by itself. Several go through a sum of their own."""
        part = self._sums
        if len(batches) > 1:
            part = _native.GroupedSum(*self._arguments)
            part.resize(len(self))
        for first, arrays in batches:
            with from_row(first):
                getattr(part, method)(*arrays)
        if part is not self._sums:
            self._sums.merge(part)


class GroupedSum(Grouped):
    """A ProductSum for each of some groups, with which a group's state merges."""

    def __init__(
        self, a: ArrowSchemaExportable, b: ArrowSchemaExportable, groups: int, options: Options = DEFAULTS
    ) -> None:
        self._factors = Factors(a, b, options)
        super().__init__(self._factors.arguments, groups)

    def add(self, a: Operand, b: Operand, groups: Operand, where: Operand = None) -> None:
        """Adds each row to the group that `groups` numbers, if the boolean column `where` is true there."""
        batches = self._factors.batches(a, b, group_numbers(groups), where)
        self._add([(first, [*arrays, None][:4]) for first, arrays in batches], "add")


class FormulaSum(Grouped):
    """The exact sum of a formula with no division, for each of some groups. The keywords are those of `truemul.sum`."""

    def __init__(
        self,
        formula: str,
        schema: pa.Schema,
        groups: int = 1,
        *,
        places: int | None = None,
        type: pa.DataType | None = None,
        rounding: str | None = None,
        overflow: str | None = None,
        constants: Mapping[str, Constant] | None = None,
    ) -> None:
        if not isinstance(schema, pa.Schema):
            raise bad_type("the schema", "pyarrow's (from Polars, frame.to_arrow().schema)", schema)
        empty = pa.table([pa.chunked_array([], kind) for kind in schema.types], schema=schema)
        operands = Operands(formula, empty, constants)
        kind = result_type(places, type)
        self._binding: Binding = binding_of(formula, operands.schema, kind, rounding, overflow, operands.constants)
        super().__init__((self._binding,), groups)

    def add(self, frame: Any, groups: Operand = None) -> None:
        """Adds each row of a frame to the group that the column `groups` numbers, or else to group 0."""
        operands = Operands(self._binding.text, frame, dict.fromkeys(self._binding.constants), self._binding.schema)
        numbers = pa.repeat(pa.scalar(0, pa.int8()), operands.rows) if groups is None else groups
        batches = operands.batches(group_numbers(numbers))
        self._add([(first, [batch, *others]) for first, batch, others in batches], "add_records")
