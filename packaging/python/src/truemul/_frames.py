"""A table of any library as a formula's operands, and answers back in that library's types."""

from __future__ import annotations

import importlib
import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from . import _native
from ._columns import (
    UNREADABLE,
    Array,
    aligned,
    column_of,
    common_length,
    in_bound_type,
    is_constant,
    library_of,
    whole,
)
from ._errors import BadValue, Error, bad_type

FRAMES = "a table of pyarrow, Polars or pandas (collect a lazy one first), or a dict of columns"


class Frame:
    """Only the columns that are asked for are converted, so the others may be of any type."""

    def __init__(self, source: Any) -> None:
        has_data_frames = library_of(source) in ("polars", "pandas")
        is_data_frame = has_data_frames and any(kind.__name__ == "DataFrame" for kind in type(source).__mro__)
        is_table = is_data_frame or isinstance(source, Mapping | pa.Table | pa.RecordBatch)
        if not is_table and (has_data_frames or not hasattr(source, "__arrow_c_stream__")):
            raise bad_type("the frame", FRAMES, source)
        try:
            self.source = source if is_table else pa.table(source)
        except UNREADABLE as error:
            raise BadValue(f"the frame must be {FRAMES}: {error}") from error
        self.index: Any = None  # that a dict's pandas columns share
        is_arrow = library_of(self.source) == "pyarrow"
        self.names = list(self.source.schema.names if is_arrow else getattr(self.source, "columns", self.source))

    def __getitem__(self, name: str) -> Any:
        if self.names.count(name) != 1:
            raise BadValue(f"the frame must have one column {name!r}, and it has {self.names}")
        return self.source[name]

    def column(self, name: str, kind: pa.DataType | None = None) -> pa.ChunkedArray:
        given = self[name]
        if isinstance(self.source, Mapping) and library_of(given) == "pandas" and hasattr(given, "index"):
            if self.index is not None and not self.index.equals(given.index):
                raise BadValue(f"the Series {name!r} has another index than the others: align them in a DataFrame")
            self.index = given.index
        return column_of(given if kind is None else in_bound_type(given, kind), f"the column {name!r}")

    def first_column(self, names: Sequence[str]) -> Any:
        """For a dict, the column whose length and library the answer has. For a table, the table."""
        if not isinstance(self.source, Mapping):
            return self.source
        return next((self[name] for name in [*names, *self.names] if not is_constant(self[name])), [None])


class Operands:
    """The columns and the constants that a text names. A plain number in a dict of columns is a constant."""

    def __init__(self, text: object, source: object, constants: object, bound: pa.Schema | None = None) -> None:
        if not isinstance(text, str):
            raise bad_type("the formula", "a str, such as 'price * quantity'", text)
        if not text.isascii() and text.encode(errors="replace").decode() != text:
            raise BadValue(f"the formula {text!r} is not valid Unicode")
        if not isinstance(constants, Mapping | None):
            raise bad_type("constants", "a dict of names and numbers", constants)
        self.frame = Frame(source)
        self.constants: dict[str, Any] = {}
        self.columns: dict[str, pa.ChunkedArray] = {}
        for name in _native.formula_names(text):
            if name in (constants or {}) and name in self.frame.names:
                raise BadValue(f"{name!r} is both a column and a constant")
            if constants and name in constants:
                self.constants[name] = constants[name]
            elif is_constant(self.frame[name]):
                self.constants[name] = self.frame[name]
            else:
                kind = bound.field(name).type if bound is not None and name in bound.names else None
                self.columns[name] = self.frame.column(name, kind)
        self.like = self.frame.first_column(list(self.columns))
        self.rows = common_length(list(self.columns.values())) if self.columns else len(self.like)
        self.schema = pa.schema([(name, column.type) for name, column in self.columns.items()])

    def batches(self, *others: pa.ChunkedArray) -> Iterator[tuple[int, pa.RecordBatch, list[Array]]]:
        """Each batch with its first row, and the same rows of the other columns."""
        # A formula of constants alone still needs a length.
        columns = self.columns or {"": pa.chunked_array([pa.nulls(self.rows)])}
        for first, parts in aligned([*columns.values(), *others]):
            yield first, pa.record_batch(parts[: len(columns)], names=list(columns)), parts[len(columns) :]


def in_pandas(column: pa.ChunkedArray | Array) -> Any:
    return importlib.import_module("pandas").arrays.ArrowExtensionArray(column)


def in_polars(column: pa.ChunkedArray | Array) -> Any:
    if pa.types.is_decimal256(column.type) or (pa.types.is_decimal(column.type) and column.type.scale < 0):
        raise BadValue(f"Polars has no {column.type}: ask for another type, or pass frame.to_arrow()")
    return importlib.import_module("polars").from_arrow(column, rechunk=False)


def column_like(like: Any, column: pa.ChunkedArray, index: object = None) -> Any:
    """A column in the library of `like`. Only pandas takes the index."""
    library = library_of(like)
    if library == "polars":
        return in_polars(column)
    if library == "pandas":
        return importlib.import_module("pandas").Series(in_pandas(column), index=index)
    if library == "numpy":
        if column.null_count == 0:
            return column.to_numpy()
        # A null among integers would turn them all into floats.
        values = (column.fill_null(0) if pa.types.is_integer(column.type) else column).to_numpy()
        return importlib.import_module("numpy.ma").array(values, mask=column.is_null().to_numpy())
    return whole(column) if isinstance(like, pa.RecordBatch | pa.Array) else column


def groupable(key: pa.ChunkedArray) -> pa.ChunkedArray:
    """pyarrow groups by no string view, no extension type and no chunks whose dictionaries differ.

    It groups floats by their bits, which would part 0 from -0, and one NaN from another.
    """
    if isinstance(key.type, pa.BaseExtensionType):
        key = pa.chunked_array([x.storage for x in key.chunks], key.type.storage_type)
    if key.type == pa.float16():
        key = key.cast(pa.float32())
    if key.type in (pa.float32(), pa.float64()):
        return pc.if_else(pc.is_nan(key), pa.scalar(math.nan, key.type), pc.add(key, pa.scalar(0, key.type)))
    if pa.types.is_dictionary(key.type):
        key = pa.chunked_array(
            [whole(groupable(pa.chunked_array([x.dictionary]))).take(x.indices) for x in key.chunks] or [pa.nulls(0)]
        )
    views = {pa.string_view(): pa.large_string(), pa.binary_view(): pa.large_binary()}
    return key.cast(views[key.type]) if key.type in views else key


class Groups:
    """Numbers the distinct keys, nulls among them, in the order in which they first appear."""

    def __init__(self, frame: Frame, by: object) -> None:
        names = [by] if isinstance(by, str) else by
        if not isinstance(names, list | tuple) or not names or not all(isinstance(name, str) for name in names):
            raise bad_type("by", "a column's name, or a list of one or more", by)
        if len({*names, "sum"}) <= len(names):
            raise BadValue(f"the keys must differ from each other and from 'sum', and they are {names}")
        self.frame = frame
        self.given = {name: frame.column(name) for name in names}
        self.keys = {name: groupable(key) for name, key in self.given.items()}
        rows = pa.arange(0, common_length(list(self.keys.values())))
        try:
            members = pa.table({**self.keys, "sum": rows}).group_by(list(names), use_threads=False)
            lists = whole(members.aggregate([("sum", "list")]).columns[-1])
        except UNREADABLE as error:
            raise BadValue(f"pyarrow cannot group by {names}: {error}") from error
        lists = lists.take(pc.sort_indices(pc.list_element(lists, 0)))
        self.first_rows = pc.list_element(lists, 0)
        self.numbers = pa.chunked_array([pc.scatter(pc.list_parent_indices(lists), lists.flatten())])

    @contextmanager
    def naming_the_key(self) -> Iterator[None]:
        """Turns an error in one group's total, whose row is the group's number, into one about its key."""
        try:
            yield
        except Error as error:
            if error.row is None:
                raise
            first = self.first_rows[error.row].as_py()
            key = {name: column[first].as_py() for name, column in self.given.items()}
            raise type(error)(f"{str(error).rpartition(' at row ')[0]} in the group {key}", error.kind) from None

    def distinct(self, name: str) -> pa.ChunkedArray:
        """A key's value in each group. An extension type is kept, but a dictionary or a view is not."""
        kind, values = self.given[name].type, self.keys[name].take(self.first_rows)
        return kind.wrap_array(values.cast(kind.storage_type)) if isinstance(kind, pa.BaseExtensionType) else values

    def table_like(self, like: Any, sums: Array) -> Any:
        """The keys and a column "sum". Keys from pandas or from a Polars frame keep their types."""
        source, library = self.frame.source, library_of(like)
        if library == "pandas" and all(hasattr(source[name], "iloc") for name in self.keys):
            keys = {name: source[name].iloc[self.first_rows.to_numpy()].reset_index(drop=True) for name in self.keys}
            keys["sum"] = column_like(like, sums)
            return keys if isinstance(source, Mapping) else importlib.import_module("pandas").DataFrame(keys)
        if library == "polars" and not isinstance(source, Mapping):
            return source[list(self.keys)][in_polars(self.first_rows)].with_columns(sum=in_polars(sums))
        table = pa.table({name: self.distinct(name) for name in self.keys} | {"sum": sums})
        if isinstance(source, Mapping):
            return {name: column_like(like, table[name]) for name in table.schema.names}
        return table
