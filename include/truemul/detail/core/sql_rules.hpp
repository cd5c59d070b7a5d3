// The table of the SQL multiply operator, which `rules::sql` and `rules::sql_38` share.
#pragma once

#include <initializer_list>

#include <truemul/detail/core/engine_rules.hpp>

namespace TRUEMUL_DETAIL {

/// The SQL table's rows for a DECIMAL or NUMERIC `a`.
constexpr promotion sql_decimal_rows(data_type a, data_type b, int cap) noexcept {
  if (b.is_sql_decimal()) {
    return shed(decimal_kind(a, b), a.precision + b.precision, a.scale + b.scale, cap);
  }
  if (b.is_signed_integer() && a.id == type_id::sql_decimal) {
    return shed(a.id, a.precision + digits_of(b), a.scale, cap);
  }
  if (b.is_signed_integer() || b.is_floating() || b.id == type_id::string) {
    return shed(a.id, a.precision, a.scale, cap);
  }
  return refusal::unlisted;
}

constexpr promotion sql_table(data_type a, data_type b, int cap) noexcept {
  if (a.is_interval() && b.is_number()) return a;
  if (b.is_interval() && a.is_number()) return b;
  for (const data_type type : {a, b}) {
    const bool listed = type.is_signed_integer() || type.is_floating() || type.is_sql_decimal() ||
                        type.id == type_id::string || type.id == type_id::dynamic_decimal;
    if (!listed) return refusal::unlisted;
  }
  if (either_is(type_id::dynamic_decimal, a, b)) return type_id::dynamic_decimal;
  if (a.is_sql_decimal()) return sql_decimal_rows(a, b, cap);
  if (b.is_sql_decimal()) return sql_decimal_rows(b, a, cap);
  if (either_is(type_id::float64, a, b)) return type_id::float64;
  if (either_is(type_id::float32, a, b)) return type_id::float32;
  if (a.id == type_id::string && b.id == type_id::string) return type_id::dynamic_decimal;
  if (either_is(type_id::int128, a, b)) return type_id::int128;
  if (either_is(type_id::int64, a, b) || either_is(type_id::string, a, b)) return type_id::int64;
  return type_id::int32;
}

}  // namespace TRUEMUL_DETAIL
