"""Shows truemul's values in GDB and LLDB as `to_string` prints them.

(gdb) source truemul_printers.py
(lldb) command script import truemul_printers.py

Values are decoded from their bytes, so nothing runs in the program, and a core dump works too.
"""

import re
import struct
from typing import Any, Literal, Protocol

Order = Literal["little", "big"]
TYPES = (
    r"^truemul::(decimal|dynamic_decimal|dynamic_value|data_type|(day_time|year_month|month_day_nano)_interval"
    r"|(basic_sql_decimal|unscaled_integer|number|dotnet::nullable)<.*>)$"
)
# The order of type_id's enumerators, which no release changes.
TYPE_IDS = [
    "unsupported", "null", "int8", "int16", "int32", "int64", "uint8", "uint16", "uint32", "uint64", "float", "double",
    "decimal", "DECIMAL", "NUMERIC", "dynamic_decimal", "string", "INTERVAL DAY TO SECOND", "INTERVAL YEAR TO MONTH",
    "interval[months]", "duration[s]", "duration[ms]", "duration[us]", "duration[ns]", "int128", "uint128", "INTERVAL",
    "interval[days, ms]",
]  # fmt: skip
KINDS = {
    "day_time_interval": "INTERVAL DAY TO SECOND",
    "year_month_interval": "INTERVAL YEAR TO MONTH",
    "month_day_nano_interval": "INTERVAL",
}


class Value(Protocol):
    """What the printers need of a debugger's value."""

    def type_name(self) -> str: ...
    def data(self) -> bytes: ...
    def order(self) -> Order: ...
    def member(self, name: str) -> "Value": ...
    def as_argument(self) -> "Value":
        """The value of the first template argument's type that lies at this one's start."""

    def as_debugger_shows(self) -> str: ...


def with_places(unscaled: int, scale: int) -> str:
    if scale <= 0:
        return str(unscaled * 10**-scale)
    digits = str(abs(unscaled)).rjust(scale + 1, "0")
    return f"{'-' if unscaled < 0 else ''}{digits[:-scale]}.{digits[-scale:]}"


def clock(ticks: int, places: int) -> str:
    seconds, fraction = divmod(ticks, 10**places)
    rest = f".{fraction:0{places}}".rstrip("0") if fraction else ""
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}{rest}"


def split_interval(months: int, days: int, ticks: int, places: int) -> str:
    return f"INTERVAL '{months} months {days} days {'-' if ticks < 0 else ''}{clock(abs(ticks), places)}'"


def shortest_float(data: bytes, order: Order) -> str:
    layout = ("<" if order == "little" else ">") + ("f" if len(data) == 4 else "d")
    (value,) = struct.unpack(layout, data)
    for digits in range(1, 18):
        near = float(f"{value:.{digits}g}")
        is_in_range = len(data) == 8 or abs(near) < 2.0**128 - 2.0**103
        if is_in_range and struct.pack(layout, near) == data:
            return repr(near).removesuffix(".0")
    return repr(value)


def decode(kind: str, data: bytes, order: Order, scale: int = 0) -> str:
    """A value of the type that TYPE_IDS names `kind`."""

    def signed(start: int = 0, end: int = len(data)) -> int:
        return int.from_bytes(data[start:end], order, signed=True)

    sign = "-" if signed() < 0 else ""
    if kind == "decimal":
        flags, high, low = struct.unpack(("<" if order == "little" else ">") + "IIQ", data)
        if flags & 0x7F00FFFF or flags >> 16 & 0xFF > 28:
            return f"<invalid decimal with the flags {flags:#010x}>"
        return with_places((high << 64 | low) * (-1 if flags >> 31 else 1), flags >> 16 & 0xFF)
    if kind == "dynamic_decimal":
        if abs(signed(36, 40)) > 76:
            return f"<invalid dynamic_decimal with the scale {signed(36, 40)}>"
        return with_places(signed(0, 32), signed(36, 40))
    if kind == "INTERVAL DAY TO SECOND":
        days, nanoseconds = divmod(abs(signed()), 86_400 * 10**9)
        return f"INTERVAL '{sign}{days} {clock(nanoseconds, 9)}' DAY TO SECOND"
    if kind == "INTERVAL YEAR TO MONTH":
        return f"INTERVAL '{sign}{abs(signed()) // 12}-{abs(signed()) % 12:02}' YEAR TO MONTH"
    if kind == "INTERVAL":
        return split_interval(signed(0, 4), signed(4, 8), signed(8, 16), 9)
    if kind == "interval[days, ms]":
        return split_interval(0, signed(0, 4), signed(4, 8), 3)
    if kind in ("float", "double"):
        return shortest_float(data, order)
    return with_places(int.from_bytes(data, order, signed=not kind.startswith("uint")), scale)


def read_data_type(value: Value) -> tuple[str, int, int, int]:
    """Its kind, precision, scale and width."""
    identity, precision, scale, width = (
        int.from_bytes(value.member(name).data(), value.order(), signed=name != "id")
        for name in ("id", "precision", "scale", "bytes")
    )
    is_valid = identity < len(TYPE_IDS) and abs(scale) <= 76
    return TYPE_IDS[identity if is_valid else 0], precision, scale, width


def describe(value: Value) -> str:
    name, data, order = value.type_name(), value.data(), value.order()
    if not name.startswith("truemul::"):
        if name in ("float", "double"):
            return decode(name, data, order)
        return decode("uint" if "unsigned" in name or "char16_t" in name else "int", data, order)
    kind = name.removeprefix("truemul::").partition("<")[0]
    if kind == "basic_sql_decimal":
        return decode("DECIMAL", data, order, int(name.split(",")[1]))
    if kind == "number":
        return describe(value.as_argument())
    if kind == "dotnet::nullable":
        # Every standard library puts an optional's flag right after its value.
        held = value.as_argument()
        if not data[len(held.data())]:
            return "null"
        return describe(held) if re.match(TYPES, held.type_name()) else held.as_debugger_shows()
    if kind == "data_type":
        kind, precision, scale, _ = read_data_type(value)
        return f"{kind}({precision},{scale})" if kind in ("DECIMAL", "NUMERIC") else kind
    if kind == "dynamic_value":
        kind, _, scale, width = read_data_type(value.member("type_"))
        if any(value.member("is_null_").data()) or kind == "unsupported":
            return "NULL"
        if kind == "string":
            return value.member("text_").as_debugger_shows()
        return decode(kind, value.member("bytes_").data()[:width], order, scale)
    return decode(KINDS.get(kind, kind), data, order)


class GdbValue:
    def __init__(self, value: Any) -> None:
        self.value = value

    def type_name(self) -> str:
        return str(self.value.type.strip_typedefs().unqualified())

    def data(self) -> bytes:
        size = self.value.type.sizeof
        raw = self.value.cast(gdb.lookup_type("unsigned char").array(size - 1))
        return bytes(int(raw[i]) for i in range(size))

    def order(self) -> Order:
        return "big" if "big" in gdb.execute("show endian", to_string=True) else "little"

    def member(self, name: str) -> Value:
        return GdbValue(self.value[name])

    def as_argument(self) -> Value:
        argument = self.value.type.strip_typedefs().template_argument(0)
        return GdbValue(gdb.Value(self.data()[: argument.sizeof], argument))

    def as_debugger_shows(self) -> str:
        return str(self.value)

    def to_string(self) -> str:
        return "<optimized out>" if self.value.is_optimized_out else describe(self)


def gdb_printer(value: Any) -> Any:
    return GdbValue(value) if re.match(TYPES, value.type.strip_typedefs().unqualified().tag or "") else None


class LldbValue:
    def __init__(self, value: Any) -> None:
        self.value = value.Dereference() if value.type.IsReferenceType() else value

    def type_name(self) -> str:
        return str(self.value.type.GetCanonicalType().GetUnqualifiedType().name)

    def data(self) -> bytes:
        return bytes(self.value.GetData().uint8s)

    def order(self) -> Order:
        return "big" if self.value.target.byte_order == lldb.eByteOrderBig else "little"

    def member(self, name: str) -> Value:
        return LldbValue(self.value.GetChildMemberWithName(name))

    def as_argument(self) -> Value:
        argument = self.value.type.GetCanonicalType().GetTemplateArgumentType(0)
        return LldbValue(self.value.CreateValueFromData("value", self.value.GetData(), argument))

    def as_debugger_shows(self) -> str:
        return str(self.value.summary or self.value.value)


def lldb_summary(value: Any, _: Any) -> str:
    shown = LldbValue(value)
    return describe(shown) if len(shown.data()) == shown.value.size != 0 else "<not available>"


def __lldb_init_module(debugger: Any, _: Any) -> None:
    debugger.HandleCommand(f"type summary add --skip-pointers -w truemul -F {__name__}.lldb_summary -x '{TYPES}'")
    debugger.HandleCommand("type category enable truemul")


try:
    import gdb
except ImportError:
    import lldb
else:
    gdb.pretty_printers.append(gdb_printer)
