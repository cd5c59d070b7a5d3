"""From any library's column to pyarrow's, with no copy where its memory allows, and into aligned batches."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal
from numbers import Integral
from typing import Any, Protocol, TypeAlias

import pyarrow as pa

from ._errors import BadValue, bad_type


class ArrowArrayExportable(Protocol):
    def __arrow_c_array__(self, requested_schema: Any = None) -> tuple[object, object]: ...


class ArrowSchemaExportable(Protocol):
    def __arrow_c_schema__(self) -> object: ...


class ArrowStreamExportable(Protocol):
    def __arrow_c_stream__(self, requested_schema: Any = None) -> object: ...


class ArrayLike(Protocol):
    def __array__(self) -> Any: ...


Array: TypeAlias = pa.Array
Constant: TypeAlias = int | float | Decimal | pa.Scalar | None
Operand: TypeAlias = ArrowArrayExportable | ArrowStreamExportable | ArrayLike | list[Any] | Constant

UNREADABLE = (pa.ArrowInvalid, pa.ArrowTypeError, pa.ArrowNotImplementedError, OverflowError, TypeError)


def library_of(value: object) -> str:
    """The package that defines a value's class, or one of its bases. Asking this imports none of them."""
    packages = (kind.__module__.partition(".")[0] for kind in type(value).__mro__)
    return next((name for name in packages if name in ("pyarrow", "polars", "pandas", "numpy")), "")


def is_constant(value: object) -> bool:
    is_numpy_scalar = library_of(value) == "numpy" and getattr(value, "ndim", 1) == 0
    return value is None or isinstance(value, int | float | Decimal | pa.Scalar) or is_numpy_scalar


def imported(capsules: tuple[object, object]) -> Array:
    return pa.Array._import_from_c_capsule(*capsules)


def scalar_of(value: Any, kind: pa.DataType | None = None) -> pa.Scalar:
    """A constant in its own type, or in `kind` if that holds it exactly."""
    if isinstance(value, pa.DictionaryScalar | pa.RunEndEncodedScalar):
        return value.value if value.is_valid else pa.scalar(None, value.type.value_type)
    if isinstance(value, pa.Scalar):
        return value
    try:
        is_long = isinstance(value, int) and not -(2**63) <= value < 2**63
        scalar = pa.scalar(Decimal(value) if is_long else value)
        if kind is None:
            return scalar
        converted = pa.scalar(value, kind) if pa.types.is_decimal(kind) else scalar.cast(kind)
    except UNREADABLE as error:
        raise BadValue(f"the constant {value!r} cannot be read{f' as {kind}' if kind else ''}: {error}") from error
    if converted.as_py() != scalar.as_py() and value == value:
        raise BadValue(f"the value {value!r} is not exact in {kind}")
    return converted


def has_objects(operand: Any) -> bool:
    """Whether a column's values are Python's own. Polars exports such values as addresses, and Arrow lacks its Int128."""
    kinds = {"pandas": ["object"], "numpy": ["object"], "polars": ["Object", "Int128", "UInt128"]}
    return isinstance(operand, list) or str(getattr(operand, "dtype", "")) in kinds.get(library_of(operand), [])


def from_objects(column: Any) -> Array | pa.ChunkedArray:
    values = column.to_list() if library_of(column) == "polars" else column
    try:
        return pa.array(values)
    except UNREADABLE:
        present = [x for x in values if x is not None and not (isinstance(x, float) and math.isnan(x))]
        if not all(isinstance(x, Integral | Decimal) or library_of(x) == "pandas" for x in present):
            raise
        # pyarrow takes no integer beyond 64 bits, and leaves integers out when it sizes a decimal type.
        decimals = [Decimal(int(x)) if isinstance(x, Integral) and not isinstance(x, bool) else x for x in values]
    if any(isinstance(x, Decimal) and x.is_infinite() for x in decimals):
        raise TypeError("a Decimal in it is infinite")
    return pa.array(decimals, from_pandas=library_of(column) == "pandas")


def column_of(operand: Any, what: str = "an operand") -> pa.ChunkedArray:
    if isinstance(operand, pa.ChunkedArray):
        return operand
    try:
        if hasattr(operand, "__arrow_c_stream__") and library_of(operand) != "pandas" and not has_objects(operand):
            return pa.chunked_array(operand)
        if isinstance(operand, list) or hasattr(operand, "__arrow_c_array__") or hasattr(operand, "__array__"):
            whole = from_objects(operand) if has_objects(operand) else pa.array(operand)
            return whole if isinstance(whole, pa.ChunkedArray) else pa.chunked_array([whole])
    except UNREADABLE as error:
        raise BadValue(f"{what} cannot be read: {error}") from error
    constants = "an int, a Decimal, " if what == "an operand" else ""
    raise bad_type(what, f"{constants}a list, or a column of pyarrow, Polars, pandas or numpy", operand)


def in_bound_type(operand: Any, kind: pa.DataType) -> Any:
    """Python's numbers in the type that a sum was bound to, since pyarrow would guess another for each batch."""
    if not has_objects(operand):
        return operand
    column = column_of(operand)
    is_integer, is_decimal = pa.types.is_integer(column.type), pa.types.is_decimal(column.type)
    # pyarrow would round a float, or a decimal into one, silently. It checks the other casts.
    if is_decimal and pa.types.is_floating(kind):
        return pa.array([scalar_of(x, kind).as_py() for x in column.to_pylist()], kind)
    if not (is_integer or is_decimal or pa.types.is_null(column.type)):
        return column
    try:
        # It casts an integer only to a decimal that has room for every value of the integer's type.
        return (column.cast(pa.decimal128(20, 0)) if is_integer and pa.types.is_decimal(kind) else column).cast(kind)
    except UNREADABLE as error:
        raise BadValue(f"a value is not exact in {kind}: {error}") from error


def whole(column: pa.ChunkedArray) -> Array:
    return column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()


def common_length(columns: Sequence[pa.ChunkedArray]) -> int:
    lengths = list(dict.fromkeys(len(column) for column in columns))
    if len(lengths) > 1:
        raise BadValue(f"the arrays have unequal lengths, {' and '.join(map(str, lengths))}")
    return lengths[0] if lengths else 1


def aligned(columns: Sequence[pa.ChunkedArray]) -> Iterator[tuple[int, list[Array]]]:
    """Each stretch of rows that lies in one chunk of every column, with its first row. There is at least one."""
    if common_length(columns) == 0 or all(column.num_chunks == 1 for column in columns):
        yield 0, [whole(column) for column in columns]
        return
    first = 0
    for batch in pa.table(list(columns), names=[str(i) for i in range(len(columns))]).to_batches():
        yield first, batch.columns
        first += len(batch)


def repeated(value: pa.Scalar, rows: int) -> Array:
    """A constant as a column of one run, which takes no memory for its rows."""
    values = pa.repeat(value, min(rows, 1))
    return pa.RunEndEncodedArray.from_arrays(pa.array([rows][:rows], pa.int64()), values)


def factor_batches(
    factors: Sequence[Any], are_scalars: Sequence[bool], others: Sequence[Any] = ()
) -> Iterator[tuple[int, list[Array]]]:
    """`aligned`, for two factors and then other columns.

    A factor that is marked as a scalar has one row in every batch. Any other pyarrow scalar is repeated.
    """
    operands = [x if isinstance(x, pa.Scalar) else column_of(x) for x in factors]
    for other in others:
        column = other if isinstance(other, pa.Scalar) else column_of(other, "where")
        # A list with no value in it has no type.
        operands.append(column.cast(pa.bool_()) if pa.types.is_null(column.type) else column)
    marks = [*are_scalars, *[False] * len(others)]
    stands_alone = [mark or isinstance(x, pa.Scalar) for x, mark in zip(operands, marks, strict=True)]
    for first, parts in aligned([x for x, alone in zip(operands, stands_alone, strict=True) if not alone]):
        waiting, batch = iter(parts), []
        for place, (x, mark) in enumerate(zip(operands, marks, strict=True)):
            if isinstance(x, pa.Scalar):
                rows = len(parts[0]) if parts and not mark else 1
                batch.append(pa.repeat(x, rows) if mark or place >= len(factors) else repeated(x, rows))
            else:
                batch.append(whole(x) if mark else next(waiting))
        yield first, batch
