// Rule sets: each is one constexpr function from two operand types to a result type.
#pragma once

#include <truemul/detail/core/sql_rules.hpp>

namespace truemul::rules {

/// C#'s binary numeric promotion: its eight rules, in order, with the 128-bit integers one step
/// above the 64-bit ones.
struct csharp {
  TRUEMUL_TAGGED static constexpr promotion promote(data_type a, data_type b) noexcept {
    using detail::either_is;
    if (either_is(type_id::string, a, b)) return refusal::string_in_csharp;
    for (const data_type type : {a, b}) {
      if (!type.is_integer() && !type.is_floating() && type.id != type_id::decimal) {
        return refusal::unlisted;
      }
    }
    const bool has_signed = a.is_signed_integer() || b.is_signed_integer();
    if (either_is(type_id::decimal, a, b)) {
      if (a.is_floating() || b.is_floating()) return refusal::decimal_with_float;
      return type_id::decimal;
    }
    if (either_is(type_id::float64, a, b)) return type_id::float64;
    if (either_is(type_id::float32, a, b)) return type_id::float32;
    if (either_is(type_id::uint128, a, b)) {
      if (has_signed) return refusal::uint64_with_signed;
      return type_id::uint128;
    }
    if (either_is(type_id::int128, a, b)) return type_id::int128;
    if (either_is(type_id::uint64, a, b)) {
      if (has_signed) return refusal::uint64_with_signed;
      return type_id::uint64;
    }
    if (either_is(type_id::int64, a, b)) return type_id::int64;
    if (either_is(type_id::uint32, a, b)) return has_signed ? type_id::int64 : type_id::uint32;
    return type_id::int32;
  }
};

/// The SQL multiply operator's table: DECIMAL(p1 + p2, s1 + s2), shedding past 76 digits.
struct sql {
  TRUEMUL_TAGGED static constexpr promotion promote(data_type a, data_type b) noexcept {
    return detail::sql_table(a, b, max_sql_precision);
  }
};

/// The same table, shedding past 38 digits.
struct sql_38 {
  TRUEMUL_TAGGED static constexpr promotion promote(data_type a, data_type b) noexcept {
    return detail::sql_table(a, b, 38);
  }
};

}  // namespace truemul::rules

namespace truemul {

/// The default: `rules::csharp`, or `rules::sql` when an operand is a SQL decimal or an interval.
struct promoted {
  TRUEMUL_TAGGED static constexpr promotion promote(data_type a, data_type b) noexcept {
    for (const data_type type : {a, b}) {
      if (type.is_sql_decimal() || type.is_interval() || type.id == type_id::dynamic_decimal) {
        return rules::sql::promote(a, b);
      }
    }
    return rules::csharp::promote(a, b);
  }
};

}  // namespace truemul
