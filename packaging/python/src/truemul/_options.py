"""What a product or a formula is bound with, checked before it reaches C++."""

from __future__ import annotations

import dataclasses
import operator
import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import pyarrow as pa

from ._columns import is_constant, library_of
from ._errors import BadValue, bad_type

MOST_DIGITS = 38


def policy_name(what: str, name: object) -> str | None:
    """The library's name for a policy, which may be given as one of the `decimal` module's."""
    if name is not None and not isinstance(name, str):
        raise bad_type(what, "a name, such as " + ("'HALF_UP'" if what == "rounding" else "'SATURATE'"), name)
    others = {"ROUND_UP": "AWAY_FROM_ZERO", "ROUND_DOWN": "TRUNCATE"}
    return None if name is None else others.get(name.upper(), re.sub("(?i)^ROUND_", "", name))


@dataclasses.dataclass(frozen=True)
class Options:
    """The rule set and the policies by name, and an Arrow format such as "d:18,2" in place of the rule set's type."""

    rules: str | None = None
    overflow: str | None = None
    rounding: str | None = None
    result_format: str | None = None
    a_is_scalar: bool = False
    b_is_scalar: bool = False

    def __post_init__(self) -> None:
        for what in ("rules", "result_format"):
            if not isinstance(getattr(self, what), str | None):
                raise bad_type(what, "a str or None", getattr(self, what))
        for what in ("overflow", "rounding"):
            object.__setattr__(self, what, policy_name(what, getattr(self, what)))
        for what in ("a_is_scalar", "b_is_scalar"):
            object.__setattr__(self, what, bool(getattr(self, what)))


DEFAULTS = Options()


def checked(options: object) -> Options:
    if not isinstance(options, Options):
        raise bad_type("options", "a truemul.Options", options)
    return options


def whole_number(what: str, value: Any, most: int = 2**63 - 1) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        raise bad_type(what, "an int", value) from None
    if not 0 <= number <= most:
        raise BadValue(f"{what} must be from 0 to {most}, not {number}")
    return number


def result_type(places: object, kind: object) -> pa.DataType:
    if (places is None) == (kind is None):
        raise BadValue("give either places, for a DECIMAL(38, places), or type, such as pyarrow.float64()")
    if kind is None:
        return pa.decimal128(MOST_DIGITS, whole_number("places", places, MOST_DIGITS))
    if not isinstance(kind, pa.DataType):
        raise bad_type("type", "a pyarrow type, such as pyarrow.decimal128(18, 2)", kind)
    if not (pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind)):
        raise BadValue(f"type must be an integer, a float or a decimal, not {kind}")
    return kind


class Single(float):
    """A float of 32 bits, which `as_printed` gives fewer digits than a double of the same value."""

    is_single = True


def plain_constant(name: str, value: Any) -> int | float | str | None:
    """An int of 64 bits, a float, None, or the digits of any other number."""
    if not is_constant(value):
        raise bad_type(f"the constant {name!r}", "an int, a Decimal, a float or None", value)
    kind = str(value.type if isinstance(value, pa.Scalar) else getattr(value, "dtype", ""))
    if kind in ("halffloat", "float16"):
        raise bad_type(f"the constant {name!r}", "a float of 32 or 64 bits", value)
    if isinstance(value, pa.Scalar):
        value = value.as_py()
    elif library_of(value) == "numpy" and value.dtype.kind in "iuf":
        # Unlike item(), this makes None of a masked value.
        value = value.tolist()
    if value is None or isinstance(value, float):
        return Single(value) if value is not None and kind in ("float", "float32") else value
    if isinstance(value, int) and -(2**63) <= value < 2**63:
        return int(value)
    if not isinstance(value, int | Decimal):
        raise bad_type(f"the constant {name!r}", "a number", value)
    return str(Decimal(value))


@dataclasses.dataclass(frozen=True)
class Binding:
    """The arguments of C++'s `bind_formula`."""

    text: str
    schema: pa.Schema
    type: pa.DataType
    rounding: str | None
    overflow: str | None
    constants: dict[str, int | float | str | None]


def binding_of(
    text: str, schema: pa.Schema, kind: pa.DataType, rounding: object, overflow: object, constants: Mapping[str, Any]
) -> Binding:
    plain = {name: plain_constant(name, value) for name, value in constants.items()}
    return Binding(text, schema, kind, policy_name("rounding", rounding), policy_name("overflow", overflow), plain)
