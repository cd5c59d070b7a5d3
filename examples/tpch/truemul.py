"""truemul's C API for Python, through ctypes. nanoarrow and pyarrow own every Arrow structure.

An operand is a pyarrow scalar, or anything with `__arrow_c_array__` or `__arrow_c_stream__`, such as
a pyarrow Array or ChunkedArray or a Polars Series. No operand is copied. The environment variable
TRUEMUL_LIBRARY names the shared library that examples/embedding/shim.cpp builds.
"""

from __future__ import annotations

import ctypes
import dataclasses
import functools
import os
from collections.abc import Iterator
from ctypes import Structure, byref, c_char_p, c_int, c_int64, c_size_t, c_void_p
from typing import Any, Protocol, TypeAlias

import nanoarrow as na
import pyarrow as pa
from nanoarrow.c_array import CArray, allocate_c_array


class ArrowArrayExportable(Protocol):
    def __arrow_c_array__(self, requested_schema: object = None) -> tuple[object, object]: ...


class ArrowSchemaExportable(Protocol):
    def __arrow_c_schema__(self) -> object: ...


class ArrowStreamExportable(Protocol):
    def __arrow_c_stream__(self, requested_schema: object = None) -> object: ...


Array: TypeAlias = pa.Array
Operand: TypeAlias = ArrowArrayExportable | ArrowStreamExportable | pa.Scalar


class _Error(Structure):
    _fields_ = (("kind", c_int), ("row", c_int64), ("message", ctypes.c_char * 512))


class _Options(Structure):
    _fields_ = (
        ("rules", c_char_p),
        ("overflow", c_char_p),
        ("rounding", c_char_p),
        ("result_format", c_char_p),
        ("a_is_scalar", c_int),
        ("b_is_scalar", c_int),
    )


_ALLOCATE = ctypes.CFUNCTYPE(c_void_p, c_void_p, c_size_t, c_size_t)
_DEALLOCATE = ctypes.CFUNCTYPE(None, c_void_p, c_void_p, c_size_t, c_size_t)


class _Allocator(Structure):
    _fields_ = (("allocate", _ALLOCATE), ("deallocate", _DEALLOCATE), ("context", c_void_p))


_KINDS = ("ok", "overflow", "inexact", "bad_text", "not_finite", "division_by_zero", "bad_argument", "no_memory")


class Error(Exception):
    """`kind` is "overflow", "bad_argument" and so on, and `row` the first failing row or None."""

    def __init__(self, message: str, kind: str = "bad_argument", row: int | None = None) -> None:
        super().__init__(message)
        self.kind = kind
        self.row = row


@dataclasses.dataclass(frozen=True)
class Options:
    """The fields of the C API's truemul_options."""

    rules: str | None = None
    overflow: str | None = None
    rounding: str | None = None
    result_format: str | None = None
    a_is_scalar: bool = False
    b_is_scalar: bool = False

    def for_c(self) -> object:
        texts = (self.rules, self.overflow, self.rounding, self.result_format)
        encoded = (None if text is None else text.encode() for text in texts)
        return byref(_Options(*encoded, self.a_is_scalar, self.b_is_scalar))


DEFAULTS = Options()


@functools.cache
def _library() -> ctypes.CDLL:
    if "TRUEMUL_LIBRARY" not in os.environ:
        raise Error("set TRUEMUL_LIBRARY to the shared library that examples/embedding builds")
    library = ctypes.CDLL(os.environ["TRUEMUL_LIBRARY"])
    library.truemul_backend_name.restype = c_char_p
    library.truemul_sum_count.restype = ctypes.c_uint64
    library.truemul_sum_to_bytes.restype = c_size_t
    library.truemul_sum_free.restype = None
    library.truemul_grouped_sum_size.restype = c_size_t
    library.truemul_grouped_sum_to_bytes.restype = c_size_t
    library.truemul_grouped_sum_free.restype = None
    return library


@functools.cache
def _pyarrow_allocator() -> _Allocator:
    """pyarrow's default pool, which aligns to 64 bytes. This must outlive the arrays that it allocates."""
    lent: dict[int, pa.Buffer] = {}

    def allocate(_context: None, size: int, _alignment: int) -> int | None:
        try:
            buffer = pa.allocate_buffer(size)
        except MemoryError:
            return None
        lent[buffer.address] = buffer
        return int(buffer.address)

    def deallocate(_context: None, address: int, _size: int, _alignment: int) -> None:
        del lent[address]

    return _Allocator(_ALLOCATE(allocate), _DEALLOCATE(deallocate))


def _call(function: str, *arguments: object) -> None:
    error = _Error()
    if getattr(_library(), function)(*arguments, byref(error)) != 0:
        row = None if error.row < 0 else error.row
        raise Error(error.message.decode(errors="replace"), _KINDS[error.kind], row)


def _addresses(*arrays: Any) -> list[c_void_p]:
    """Each nanoarrow array's schema and then the array itself. They last as long as it does."""
    return [c_void_p(part._addr()) for array in arrays for part in (array.schema, array)]


def _filter_address(where: CArray | None) -> c_void_p | None:
    if where is not None and where.schema.format != "b":
        raise Error("the filter is not a flat boolean array")
    return None if where is None else _addresses(where)[1]


def _made_by(function: str, *arguments: object) -> Array:
    out = allocate_c_array()
    _call(function, *arguments, *_addresses(out))
    return pa.array(out)


def _column(operand: Operand) -> Any:
    if isinstance(operand, pa.Scalar):
        return pa.chunked_array([pa.repeat(operand, 1)])
    try:
        if hasattr(operand, "__arrow_c_array__"):
            return pa.chunked_array([pa.array(operand)])
        if hasattr(operand, "__arrow_c_stream__"):
            return pa.chunked_array(operand)
    except pa.ArrowInvalid as error:
        raise Error(f"an operand cannot be read: {error}") from error
    raise Error(f"an operand of type {type(operand).__name__} is not an Arrow array, stream or scalar")


def _batches(operands: list[Operand], are_scalars: list[bool]) -> Iterator[list[Any]]:
    """nanoarrow arrays of the same rows of each operand, and at least one such list. A scalar is in every one."""
    columns = [_column(operand) for operand in operands]
    others = [column for column, is_scalar in zip(columns, are_scalars, strict=True) if not is_scalar]
    lengths = [len(column) for column in others]
    if len(set(lengths)) > 1:
        raise Error(f"the arrays have unequal lengths, {' and '.join(map(str, lengths))}")
    table = pa.table(others, names=list(map(str, range(len(others)))))
    for parts in [batch.columns for batch in table.to_batches()] or [[_whole(column) for column in others]]:
        waiting = iter(parts)
        pairs = zip(columns, are_scalars, strict=True)
        yield [na.c_array(_whole(column) if is_scalar else next(waiting)) for column, is_scalar in pairs]


def _whole(column: Any) -> Array:
    return column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()


def _field(batch: Any, index: int) -> Array:
    """One column alone. The others may be of types that pyarrow lacks, or that nanoarrow cannot pass on."""
    child = batch.child(index)
    if "v" in (child.schema.dictionary or child.schema).format:
        raise Error(f"the column {child.schema.name!r} does not hold numbers")
    return _whole(_column(child)).slice(batch.offset, len(batch))


def _valid_rows(batch: Any) -> Array | None:
    """A filter for the rows that are not null as a whole."""
    if batch.null_count == 0 or not batch.buffers[0]:
        return None
    bits = pa.foreign_buffer(batch.buffers[0], (batch.offset + len(batch) + 7) // 8, batch)
    return pa.Array.from_buffers(pa.bool_(), len(batch), [None, bits], offset=batch.offset)


def _marking_scalars(options: Options, a: object, b: object) -> Options:
    return dataclasses.replace(
        options,
        a_is_scalar=options.a_is_scalar or isinstance(a, pa.Scalar),
        b_is_scalar=options.b_is_scalar or isinstance(b, pa.Scalar),
    )


def backend_name() -> str:
    return str(_library().truemul_backend_name().decode())


def multiply_batch(a: CArray, b: CArray, options: Options = DEFAULTS, pooled: bool = True) -> Array:
    """`multiply` for two arrays that nanoarrow already holds. The output is from pyarrow's pool, or operator new."""
    allocator = byref(_pyarrow_allocator()) if pooled else None
    return _made_by("truemul_multiply_arrow_with", *_addresses(a, b), options.for_c(), allocator)


def multiply(a: Operand, b: Operand, options: Options = DEFAULTS) -> Any:
    """The products, row for row: a pyarrow Array, or a ChunkedArray if an operand has several chunks."""
    options = _marking_scalars(options, a, b)
    chunks: list[Array] = []
    for batch in _batches([a, b], [options.a_is_scalar, options.b_is_scalar]):
        try:
            chunks.append(multiply_batch(batch[0], batch[1], options, pooled=False))
        except Error as error:
            if error.row is None:
                raise
            row = error.row + sum(map(len, chunks))
            raise Error(f"{str(error).rpartition(' at row ')[0]} at row {row}", error.kind, row) from None
    return chunks[0] if len(chunks) == 1 else pa.chunked_array(chunks)


class ProductSum:
    """An exact sum of products of two types, whatever the order of rows, batches and merges.

    After an error nothing has been added.
    """

    def __init__(self, a: ArrowSchemaExportable, b: ArrowSchemaExportable, options: Options = DEFAULTS) -> None:
        self._handle = c_void_p()
        self._types, self._options = (na.c_schema(a), na.c_schema(b)), options
        schemas = (c_void_p(schema._addr()) for schema in self._types)
        _call("truemul_sum_bind", *schemas, options.for_c(), byref(self._handle))

    def __del__(self) -> None:
        if self._handle:
            _library().truemul_sum_free(self._handle)

    def add_batch(self, a: CArray, b: CArray, where: CArray | None = None) -> None:
        """`add` for arrays that nanoarrow already holds."""
        _call("truemul_sum_add", self._handle, *_addresses(a, b), _filter_address(where))

    def add(self, a: Operand, b: Operand, where: Operand | None = None) -> None:
        """Adds the rows that are not null, and for which the boolean array `where` is true."""
        options = _marking_scalars(self._options, a, b)
        operands = [a, b] if where is None else [a, b, where]
        part = ProductSum(*self._types, options)
        for x, y, *passed in _batches(operands, [options.a_is_scalar, options.b_is_scalar, False][: len(operands)]):
            part.add_batch(x, y, *passed)
        self.add_bytes(part.to_bytes())

    def add_stream(self, batches: ArrowStreamExportable, a: str, b: str) -> None:
        """Adds two named columns of every batch of a table, a query's result or a reader."""
        part = ProductSum(*self._types, self._options)
        try:
            stream = na.c_array_stream(batches)
            known = [child.name for child in stream.get_schema().children]
            for name in (a, b):
                if name not in known:
                    raise Error(f"the stream has no column {name!r}, only {known}")
            for batch in stream:
                part.add(_field(batch, known.index(a)), _field(batch, known.index(b)), _valid_rows(batch))
        except RuntimeError as error:
            raise Error(f"the stream failed: {error}") from error
        self.add_bytes(part.to_bytes())

    def to_bytes(self) -> bytes:
        state = ctypes.create_string_buffer(_library().truemul_sum_to_bytes(self._handle, None, c_size_t(0)))
        _library().truemul_sum_to_bytes(self._handle, state, c_size_t(len(state)))
        return state.raw

    def add_bytes(self, state: bytes) -> None:
        """Adds another sum's `to_bytes()`, from any process or machine."""
        _call("truemul_sum_add_bytes", self._handle, state, c_size_t(len(state)))

    def count(self) -> int:
        return int(_library().truemul_sum_count(self._handle))

    def value(self) -> Array:
        """The sum as an array of length one, which is null if no row was added."""
        return _made_by("truemul_sum_value", self._handle)


class GroupedSum:
    """A ProductSum for each of some groups, which are numbered from 0. After an error nothing has been added."""

    def __init__(
        self, a: ArrowSchemaExportable, b: ArrowSchemaExportable, groups: int, options: Options = DEFAULTS
    ) -> None:
        self._handle = c_void_p()
        types = na.c_schema(a), na.c_schema(b)
        _call("truemul_grouped_sum_bind", *(c_void_p(x._addr()) for x in types), options.for_c(), byref(self._handle))
        self.resize(groups)

    def __del__(self) -> None:
        if self._handle:
            _library().truemul_grouped_sum_free(self._handle)

    def __len__(self) -> int:
        return int(_library().truemul_grouped_sum_size(self._handle))

    def resize(self, groups: int) -> None:
        _call("truemul_grouped_sum_resize", self._handle, c_size_t(groups))

    def add(self, a: Array, b: Array, groups: Array, where: Array | None = None) -> None:
        """Adds each row to the group that `groups` numbers, if the boolean array `where` is true there."""
        arrays = [na.c_array(x) for x in (a, b, groups)]
        passed = None if where is None else na.c_array(where)
        _call("truemul_grouped_sum_add", self._handle, *_addresses(*arrays), _filter_address(passed))

    def to_bytes(self, group: int) -> bytes:
        """One group's state, which a ProductSum takes too."""
        write = functools.partial(_library().truemul_grouped_sum_to_bytes, self._handle, c_size_t(group))
        state = ctypes.create_string_buffer(write(None, c_size_t(0)))
        if write(state, c_size_t(len(state))) == 0:
            raise Error(f"group {group} is not among the {len(self)} groups")
        return state.raw

    def add_bytes(self, group: int, state: bytes) -> None:
        _call("truemul_grouped_sum_add_bytes", self._handle, c_size_t(group), state, c_size_t(len(state)))

    def values(self) -> Array:
        """Each group's sum, or a null if it has no rows."""
        return _made_by("truemul_grouped_sum_values", self._handle, None)
