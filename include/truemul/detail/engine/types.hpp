// Checking a type that came from a plan, and showing a value of it.
#pragma once

#include <truemul/detail/types/stored.hpp>

namespace TRUEMUL_DETAIL {

/// Whether a C++ type is a value of the type that it is described as.
template <class T>
concept typed_value =
    data_type_of<T>.id != type_id::unsupported && data_type_of<T>.id != type_id::null &&
    lies_as_described<underlying_t<plain<T>>>;

/// Why no column can have this type, if none can.
TRUEMUL_COLD inline failure check_type(data_type type) {
  if (type.is_sql_decimal()) {
    if (!is_valid_decimal(type.precision, type.scale))
      return bad_argument({shown(type), invalid_decimal});
    if (is_valid_width(type.precision, type.bytes)) return {};
    return bad_argument({to_string(type), " cannot be stored in ", shown(type.bytes),
                         " bytes: 4, 8, 16 and 32 hold 9, 18, 38 and 76 digits"});
  }
  if (type.id == type_id::dynamic_decimal) {
    return bad_argument({"a dynamic_decimal operand is described by its own type()"});
  }
  if (type == data_type{type.id} && (type.bytes != 0 || type.id == type_id::null)) return {};
  return bad_argument({"the data_type is unsupported, or has a precision that it cannot have"});
}

/// An operand may also have the 2 bytes in which DuckDB keeps up to 4 digits.
TRUEMUL_COLD inline failure check_operand_type(data_type type) {
  if (type.is_sql_decimal() && type.bytes == 2 && type.precision <= 4) type.bytes = 4;
  return check_type(type);
}

/// A value as its own type prints it, the count for one of Arrow's intervals, or a quoted string.
TRUEMUL_COLD inline std::string show_stored(data_type type, const std::byte* at) {
  if (type.id == type_id::string) return quote(load<std::string_view>(at));
  if (type.is_floating()) return type.bytes == 4 ? show(load<float>(at)) : show(load<double>(at));
  char buffer[max_text_size];
  if (is_split_interval(type)) return {buffer, write_span(buffer, load_span(type, at))};
  const exact<4> x = load_factor(type, at).digits;
  if (type.id == type_id::decimal && x.scale > max_decimal_scale) return "an invalid decimal";
  if (!type.is_interval() || as_counted(type) != type) return {buffer, write_number(buffer, x)};
  return {buffer,
          write_interval(buffer, x,
                         type.id == type_id::day_time_interval ? day_to_second : year_to_month)};
}

}  // namespace TRUEMUL_DETAIL
