"""The products of two columns."""

from __future__ import annotations

import dataclasses
from typing import Any

import pyarrow as pa

from . import _native
from ._columns import Array, ArrowArrayExportable, Operand, factor_batches, imported, is_constant, scalar_of
from ._errors import from_row
from ._options import DEFAULTS, Options, checked


def multiply_batch(
    a: ArrowArrayExportable, b: ArrowArrayExportable, options: Options = DEFAULTS, pooled: bool = True
) -> Array:
    """`multiply` for two arrays of one chunk, at less cost for each call. Unless `pooled`, the output is new memory."""
    if not hasattr(a, "__arrow_c_array__") or not hasattr(b, "__arrow_c_array__"):
        return multiply(a, b, options)
    return imported(_native.multiply(a, b, checked(options), bool(pooled)))


def multiply(a: Operand, b: Operand, options: Options = DEFAULTS) -> Any:
    """The products, row for row: a pyarrow Array, or a ChunkedArray if an operand has several chunks."""
    marks = [checked(options).a_is_scalar or is_constant(a), options.b_is_scalar or is_constant(b)]
    options = dataclasses.replace(options, a_is_scalar=marks[0], b_is_scalar=marks[1])
    chunks = []
    for first, (x, y) in factor_batches([scalar_of(x) if is_constant(x) else x for x in (a, b)], marks):
        with from_row(first):
            chunks.append(multiply_batch(x, y, options))
    return chunks[0] if len(chunks) == 1 else pa.chunked_array(chunks)
