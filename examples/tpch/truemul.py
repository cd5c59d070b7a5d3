"""truemul's C API for Python, through ctypes and Arrow's PyCapsule protocol.

An operand is anything with `__arrow_c_array__`, and a stream anything with `__arrow_c_stream__`:
pyarrow, Polars, DuckDB and DataFusion all have them. No value is copied. The environment variable
TRUEMUL_LIBRARY names the shared library that examples/embedding/shim.cpp builds.
"""

from __future__ import annotations

import ctypes
import functools
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from ctypes import POINTER, Structure, byref, c_char_p, c_int, c_int64, c_size_t, c_void_p
from dataclasses import dataclass
from typing import Any, Protocol


class ArrowArrayExportable(Protocol):
    def __arrow_c_array__(self, requested_schema: object = None) -> tuple[object, object]: ...


class ArrowSchemaExportable(Protocol):
    def __arrow_c_schema__(self) -> object: ...


class ArrowStreamExportable(Protocol):
    def __arrow_c_stream__(self, requested_schema: object = None) -> object: ...


_Release = ctypes.CFUNCTYPE(None, c_void_p)


class _Schema(Structure):
    pass


class _Array(Structure):
    pass


class _Stream(Structure):
    _fields_ = (
        ("get_schema", ctypes.CFUNCTYPE(c_int, c_void_p, c_void_p)),
        ("get_next", ctypes.CFUNCTYPE(c_int, c_void_p, c_void_p)),
        ("get_last_error", ctypes.CFUNCTYPE(c_char_p, c_void_p)),
        ("release", _Release),
        ("private_data", c_void_p),
    )


_Schema._fields_ = (
    ("format", c_char_p),
    ("name", c_char_p),
    ("metadata", c_void_p),
    ("flags", c_int64),
    ("n_children", c_int64),
    ("children", POINTER(POINTER(_Schema))),
    ("dictionary", POINTER(_Schema)),
    ("release", _Release),
    ("private_data", c_void_p),
)
_Array._fields_ = (
    ("length", c_int64),
    ("null_count", c_int64),
    ("offset", c_int64),
    ("n_buffers", c_int64),
    ("n_children", c_int64),
    ("buffers", POINTER(c_void_p)),
    ("children", POINTER(POINTER(_Array))),
    ("dictionary", POINTER(_Array)),
    ("release", _Release),
    ("private_data", c_void_p),
)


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


_KINDS = ("ok", "overflow", "inexact", "bad_text", "not_finite", "division_by_zero", "bad_argument", "no_memory")


class Error(Exception):
    """`kind` is "overflow", "bad_argument" and so on, and `row` the first failing row or None."""

    def __init__(self, message: str, kind: str = "bad_argument", row: int | None = None) -> None:
        super().__init__(message)
        self.kind = kind
        self.row = row


@dataclass(frozen=True)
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
    return library


def _call(function: str, *arguments: object) -> None:
    error = _Error()
    if getattr(_library(), function)(*arguments, byref(error)) != 0:
        row = None if error.row < 0 else error.row
        raise Error(error.message.decode(errors="replace"), _KINDS[error.kind], row)


_capsule_pointer = ctypes.PYFUNCTYPE(c_void_p, ctypes.py_object, c_char_p)(("PyCapsule_GetPointer", ctypes.pythonapi))
_new_capsule = ctypes.PYFUNCTYPE(ctypes.py_object, c_void_p, c_char_p, c_void_p)(("PyCapsule_New", ctypes.pythonapi))
# A capsule keeps only a pointer to its name.
_SCHEMA, _ARRAY, _STREAM = b"arrow_schema", b"arrow_array", b"arrow_array_stream"


def _release(structure: _Schema | _Array) -> None:
    if structure.release:
        structure.release(ctypes.addressof(structure))


@contextmanager
def _borrowed(*operands: ArrowArrayExportable) -> Iterator[list[c_void_p]]:
    """Each operand's schema and then its array, for as long as their capsules live."""
    capsules = [operand.__arrow_c_array__() for operand in operands]
    yield [
        c_void_p(_capsule_pointer(capsule, name))
        for pair in capsules
        for capsule, name in zip(pair, (_SCHEMA, _ARRAY), strict=True)
    ]


class Array:
    """An array that truemul made. Any Arrow library takes it, once: `pyarrow.array(product)`."""

    def __init__(self) -> None:
        self.schema = _Schema()
        self.array = _Array()

    def __arrow_c_array__(self, requested_schema: object = None) -> tuple[object, object]:
        if not self.array.release:
            raise Error("this array has already been handed over")
        return (
            _new_capsule(ctypes.addressof(self.schema), _SCHEMA, None),
            _new_capsule(ctypes.addressof(self.array), _ARRAY, None),
        )

    def __del__(self) -> None:
        _release(self.schema)
        _release(self.array)


def backend_name() -> str:
    return str(_library().truemul_backend_name().decode())


def multiply(a: ArrowArrayExportable, b: ArrowArrayExportable, options: Options = DEFAULTS) -> Array:
    """The products of two arrays, row for row."""
    out = Array()
    with _borrowed(a, b) as operands:
        _call("truemul_multiply_arrow", *operands, options.for_c(), byref(out.schema), byref(out.array))
    return out


class ProductSum:
    """An exact sum of products of two types, whatever the order of rows, batches and merges."""

    def __init__(self, a: ArrowSchemaExportable, b: ArrowSchemaExportable, options: Options = DEFAULTS) -> None:
        self._handle = c_void_p()
        capsules = (a.__arrow_c_schema__(), b.__arrow_c_schema__())
        schemas = (c_void_p(_capsule_pointer(capsule, _SCHEMA)) for capsule in capsules)
        _call("truemul_sum_bind", *schemas, options.for_c(), byref(self._handle))

    def __del__(self) -> None:
        if self._handle:
            _library().truemul_sum_free(self._handle)

    def add(self, a: ArrowArrayExportable, b: ArrowArrayExportable, where: ArrowArrayExportable | None = None) -> None:
        """Adds the rows that are not null, and for which the boolean array `where` is true."""
        with _borrowed(a, b, *(() if where is None else (where,))) as pointers:
            if where is not None and ctypes.cast(pointers[4], POINTER(_Schema)).contents.format != b"b":
                raise Error("the filter is not a boolean array")
            _call("truemul_sum_add", self._handle, *pointers[:4], None if where is None else pointers[5])

    def add_stream(self, batches: ArrowStreamExportable, a: str, b: str) -> None:
        """Adds two named columns of every batch of a table, a query's result or a reader."""
        for columns in _columns_of(batches, (a, b)):
            _call("truemul_sum_add", self._handle, *columns, None)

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
        out = Array()
        _call("truemul_sum_value", self._handle, byref(out.schema), byref(out.array))
        return out


def _columns_of(batches: ArrowStreamExportable, names: Sequence[str]) -> Iterator[list[Any]]:
    """For each batch, the named columns' schemas and arrays, which live until the next batch."""
    capsule = batches.__arrow_c_stream__()
    address = _capsule_pointer(capsule, _STREAM)
    stream = _Stream.from_address(address)

    def fetch(getter: Any, into: _Schema | _Array) -> bool:
        if getter(address, ctypes.addressof(into)) != 0:
            raise Error(f"the stream failed: {(stream.get_last_error(address) or b'').decode()}")
        return bool(into.release)

    schema, batch = _Schema(), _Array()
    try:
        fetch(stream.get_schema, schema)
        known = [(schema.children[i].contents.name or b"").decode() for i in range(schema.n_children)]
        for name in names:
            if name not in known:
                raise Error(f"the stream has no column {name!r}, only {known}")
        while fetch(stream.get_next, batch):
            if batch.null_count > 0:
                raise Error("a batch has rows that are null as a whole")
            columns: list[Any] = []
            for place in map(known.index, names):
                # A batch's offset and length apply to its columns, on top of their own.
                view = _Array.from_buffer_copy(batch.children[place].contents)
                if view.length != batch.length and view.null_count != 0:
                    view.null_count = -1
                view.offset += batch.offset
                view.length = batch.length
                columns += [schema.children[place], byref(view)]
            yield columns
            _release(batch)
    finally:
        _release(batch)
        _release(schema)
