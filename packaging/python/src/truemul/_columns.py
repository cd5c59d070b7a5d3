"""From any library's column to pyarrow's, with no copy where its memory allows, and into aligned batches."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from decimal import Decimal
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
        raise BadValue(f"the constant {value!r} is not exact in {kind}")
    return converted


def column_of(operand: Any, what: str = "an operand") -> pa.ChunkedArray:
    if isinstance(operand, pa.ChunkedArray):
        return operand
    try:
        if hasattr(operand, "__arrow_c_stream__") and library_of(operand) != "pandas":
            return pa.chunked_array(operand)
        if isinstance(operand, list) or hasattr(operand, "__arrow_c_array__") or hasattr(operand, "__array__"):
            whole = pa.array(operand)
            return whole if isinstance(whole, pa.ChunkedArray) else pa.chunked_array([whole])
    except UNREADABLE as error:
        raise BadValue(f"{what} cannot be read: {error}") from error
    constants = ", an int or a Decimal" if what == "an operand" else ""
    raise bad_type(what, f"a column of pyarrow, Polars, pandas or numpy, a list{constants}", operand)


def in_bound_type(operand: Any, kind: pa.DataType) -> Any:
    """Python's numbers in the type that a sum was bound to, since pyarrow would guess another for each batch."""
    has_objects = library_of(operand) in ("pandas", "numpy") and getattr(operand, "dtype", None) == "object"
    if not isinstance(operand, list) and not has_objects:
        return operand
    column = column_of(operand)
    is_integer = pa.types.is_integer(column.type)
    # pyarrow checks these casts. It would round a float, or a decimal into one, silently.
    if not (is_integer or pa.types.is_null(column.type) or all(map(pa.types.is_decimal, (column.type, kind)))):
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
    operands += [x if isinstance(x, pa.Scalar) else column_of(x, "where") for x in others]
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
