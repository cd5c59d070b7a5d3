// Arrow's format strings, to and from `data_type`.
#pragma once

#include <truemul/engine/options.hpp>
#include <truemul/engine/stored.hpp>

namespace truemul::detail::inline TRUEMUL_TARGET {

inline constexpr named<type_id> arrow_formats[] = {
    {"n", type_id::null},
    {"c", type_id::int8},
    {"s", type_id::int16},
    {"i", type_id::int32},
    {"l", type_id::int64},
    {"C", type_id::uint8},
    {"S", type_id::uint16},
    {"I", type_id::uint32},
    {"L", type_id::uint64},
    {"f", type_id::float32},
    {"g", type_id::float64},
    {"tiM", type_id::month_interval},
    {"tDs", type_id::duration_seconds},
    {"tDm", type_id::duration_milliseconds},
    {"tDu", type_id::duration_microseconds},
    {"tDn", type_id::duration_nanoseconds},
};

/// Throws `argument_error` for a format that is malformed or has no product.
TRUEMUL_COLD inline data_type from_arrow_format(std::string_view format) {
  for (const named<type_id>& entry : arrow_formats) {
    if (entry.name == format) return entry.value;
  }
  if (!format.starts_with("d:")) {
    raise_bad_argument({"unsupported Arrow format ", quote(format),
                        ": multiply takes integers, float32, float64, decimals, durations, month "
                        "intervals and null"});
  }
  cursor in{format, 2};
  const auto read_field = [&in, format] {
    const bool negative = in.take(U'-');
    word count = 0;
    if (!in.take_count(count) || count > 9999 || (!in.done() && in.peek() != ',')) {
      raise_bad_argument({"malformed Arrow format ", quote(format),
                          ": expected d:precision,scale or d:precision,scale,bits"});
    }
    return negative ? -static_cast<int>(count) : static_cast<int>(count);
  };
  const int precision = read_field();
  in.take(U',');
  const int scale = read_field();
  const int bits = in.take(U',') ? read_field() : 128;
  if (!in.done() || (bits != 32 && bits != 64 && bits != 128 && bits != 256)) {
    raise_bad_argument({"malformed Arrow format ", quote(format),
                        ": it ends with a width of 32, 64, 128 or 256 bits"});
  }
  const data_type type{type_id::sql_decimal, precision, scale, bits / 8};
  check_type(type);
  return type;
}

/// Throws `argument_error` for a type that Arrow lacks.
TRUEMUL_COLD inline std::string to_arrow_format(data_type type) {
  for (const named<type_id>& entry : arrow_formats) {
    if (entry.value == type.id) return std::string(entry.name);
  }
  if (!type.is_sql_decimal()) raise_bad_argument({"Arrow has no format for ", to_string(type)});
  const std::string format = join({"d:", show(type.precision), ",", show(type.scale)});
  return type.bytes == 16 ? format : join({format, ",", show(8 * type.bytes)});
}

}  // namespace truemul::detail::inline TRUEMUL_TARGET
