// Arrow's format strings, to and from `data_type`.
#pragma once

#include <truemul/detail/engine/types.hpp>

namespace TRUEMUL_DETAIL {

/// Fails for a format that is malformed or has no product.
TRUEMUL_COLD inline result<data_type, failure> from_arrow_format(std::string_view format) {
  for (const type_facts& facts : facts_by_id) {
    if (!format.empty() && facts.arrow_format == format) return data_type{facts.id};
  }
  if (!format.starts_with("d:")) {
    return {{},
            bad_argument({"unsupported Arrow format ", quote(format),
                          ": truemul takes integers, float32, float64, decimals (such as d:18,2), "
                          "durations, intervals and null"})};
  }
  cursor in{format, 2};
  bool is_sound = true;
  const auto read_field = [&] {
    const bool negative = in.take(U'-');
    word count = 0;
    is_sound = is_sound && in.take_count(count) && count <= 9999 && (in.done() || in.peek() == ',');
    return (negative ? -1 : 1) * static_cast<int>(smaller<word>(count, 9999));
  };
  const int precision = read_field();
  in.take(U',');
  const int scale = read_field();
  const int bits = in.take(U',') ? read_field() : 128;
  if (!is_sound || !in.done() || (bits != 32 && bits != 64 && bits != 128 && bits != 256)) {
    return {{},
            bad_argument({"malformed Arrow format ", quote(format),
                          ": expected d:precision,scale or d:precision,scale,bits, with 32, 64, "
                          "128 or 256 bits"})};
  }
  const data_type type{type_id::sql_decimal, precision, scale, bits / 8};
  return {type, check_type(type)};
}

/// Empty for a type that Arrow lacks. An int128 goes as DuckDB exports it.
TRUEMUL_COLD inline std::string to_arrow_format(data_type type) {
  if (type.id == type_id::int128) return "d:38,0";
  if (!type.is_sql_decimal()) return facts_of(type.id).arrow_format;
  const std::string format = join({"d:", show(type.precision), ",", show(type.scale)});
  return type.bytes == 16 ? format : join({format, ",", show(8 * type.bytes)});
}

TRUEMUL_COLD inline failure check_arrow_has(data_type type) {
  return to_arrow_format(type).empty() ? bad_argument({"Arrow has no format for ", to_string(type)})
                                       : failure{};
}

}  // namespace TRUEMUL_DETAIL
