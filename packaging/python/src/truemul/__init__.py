"""Exact formulas and sums over columns of pyarrow, Polars, pandas and numpy, rounded once.

truemul.evaluate("price * (1 - discount) / fx", frame, places=2, constants={"fx": Decimal("1.0825")})
truemul.sum("price * quantity", frame, places=2, by="customer")
"""

from ._columns import Array, ArrowArrayExportable, ArrowSchemaExportable, ArrowStreamExportable, Operand
from ._errors import Error
from ._formulas import evaluate, sum
from ._native import backend_name
from ._options import DEFAULTS, Options
from ._products import multiply, multiply_batch
from ._sums import FormulaSum, GroupedSum, ProductSum

__all__ = [
    "DEFAULTS",
    "Array",
    "ArrowArrayExportable",
    "ArrowSchemaExportable",
    "ArrowStreamExportable",
    "Error",
    "FormulaSum",
    "GroupedSum",
    "Operand",
    "Options",
    "ProductSum",
    "backend_name",
    "evaluate",
    "multiply",
    "multiply_batch",
    "sum",
]
