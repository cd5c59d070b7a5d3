// Values whose types are known only at run time, as they lie in a column.
#pragma once

#include <truemul/ground/memory.hpp>
#include <truemul/product/dispatch.hpp>

namespace truemul::detail::inline TRUEMUL_TARGET {

/// Calls `visitor` with a zero of whichever of `Types` has the id. The last stands for any other.
template <class First, class... Types, class Visitor>
auto visit_type(type_id id, Visitor visitor) {
  if constexpr (sizeof...(Types) > 0) {
    if (id != data_type_of<First>.id) return visit_type<Types...>(id, visitor);
  }
  return visitor(First{});
}

template <class Visitor>
auto visit_integer(type_id id, Visitor visitor) {
  return visit_type<std::int8_t, std::int16_t, std::int32_t, std::int64_t, std::uint8_t,
                    std::uint16_t, std::uint32_t, std::uint64_t>(id, visitor);
}

template <class Visitor>
auto visit_float(type_id id, Visitor visitor) {
  return visit_type<float, double>(id, visitor);
}

/// Calls `visitor` with a zero of the signed storage of 4, 8, 16 or 32 bytes, up to `Widest`.
template <int Widest = 32, class Visitor>
auto visit_storage(int bytes, Visitor visitor) {
  if constexpr (Widest > 4) {
    if (bytes < Widest) return visit_storage<Widest / 2>(bytes, visitor);
  }
  return visitor(storage_of<Widest>{});
}

/// Arrow's intervals are plain integers of their unit, with those integers' ranges.
constexpr data_type as_counted(data_type type) noexcept {
  if (type.id == type_id::month_interval) return type_id::int32;
  return type.is_interval() && type.id > type_id::month_interval ? type_id::int64 : type;
}

constexpr int scale_of(data_type type) noexcept {
  return type.id == type_id::day_time_interval ? nanosecond_places : type.scale;
}

/// The range of a SQL decimal or an interval.
constexpr fixed_range<4> range_of(data_type type) noexcept {
  if (type.is_sql_decimal()) return range_of_digits<4>(type.precision, type.scale);
  if (type.id == type_id::day_time_interval) {
    return {resize<4>(exact_form<day_time_interval>::range.highest), scale_of(type)};
  }
  if (type.id == type_id::year_month_interval) {
    return {resize<4>(exact_form<year_month_interval>::range.highest), 0};
  }
  return {{(word{1} << (8 * type.bytes - 1)) - 1}, 0, true};
}

/// Any integer, decimal or interval.
TRUEMUL_NOINLINE inline exact<4> load_exact(data_type type, const std::byte* at) noexcept {
  if (type.id == type_id::decimal) return resize<4>(to_exact(load<decimal>(at)));
  if (type.is_integer()) {
    return visit_integer(type.id, [at]<class T>(T) { return resize<4>(to_exact(load<T>(at))); });
  }
  return visit_storage(type.bytes, [at, type]<class T>(T) {
    return resize<4>(unpack_stored(load<T>(at), scale_of(type)));
  });
}

/// Any integer or float.
TRUEMUL_NOINLINE inline binary load_binary(data_type type, const std::byte* at) noexcept {
  const auto read = [at]<class T>(T) { return to_binary(load<T>(at)); };
  return type.is_floating() ? visit_float(type.id, read) : visit_integer(type.id, read);
}

/// A value as its own type prints it, the count for one of Arrow's intervals, or a quoted string.
TRUEMUL_COLD inline std::string show_stored(data_type type, const std::byte* at) {
  if (type.id == type_id::string) return quote(load<std::string_view>(at));
  if (type.is_floating())
    return visit_float(type.id, [at]<class F>(F) { return show(load<F>(at)); });
  const exact<4> x = load_exact(type, at);
  if (type.id == type_id::decimal && x.scale > max_decimal_scale) return "an invalid decimal";
  char buffer[max_text_size];
  if (!type.is_interval() || as_counted(type) != type) return {buffer, write_number(buffer, x)};
  return {buffer,
          write_interval(buffer, x,
                         type.id == type_id::day_time_interval ? day_to_second : year_to_month)};
}

/// A SQL decimal result, in storage at least as wide as that of any decimal operand.
constexpr data_type no_narrower_than(data_type result, data_type a, data_type b) noexcept {
  for (const data_type operand : {a, b}) {
    if (result.is_sql_decimal() && operand.is_sql_decimal()) {
      result.bytes = larger(result.bytes, operand.bytes);
    }
  }
  return result;
}

/// Throws `argument_error` unless a column can have this type.
TRUEMUL_COLD inline void check_type(data_type type) {
  if (type.is_sql_decimal()) {
    if (!is_valid_decimal(type.precision, type.scale)) raise_invalid_decimal(type);
    if (type.bytes < bytes_for(type.precision) || type.bytes > 32 ||
        ones_in(to_word(type.bytes)) != 1) {
      raise_bad_argument({to_string(type), " cannot be stored in ", std::to_string(type.bytes),
                          " bytes: 4, 8, 16 and 32 hold 9, 18, 38 and 76 digits"});
    }
  } else if (type.id == type_id::dynamic_decimal) {
    raise_bad_argument({"a dynamic_decimal operand is described by its own type()"});
  } else if (type != data_type{type.id} || (type.bytes == 0 && type.id != type_id::null)) {
    raise_bad_argument({"the data_type is unsupported, or has a precision that it cannot have"});
  }
}

}  // namespace truemul::detail::inline TRUEMUL_TARGET
