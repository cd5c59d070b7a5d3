// Rule sets: each is one constexpr function from two operand types to a result type.
#pragma once

#include <initializer_list>

#include <truemul/data_type.hpp>

// A static_assert needs a literal and an engine needs a string, so the reasons are listed once
// here.
#define TRUEMUL_REFUSALS(X)                                                                        \
  X(unsupported_operand,                                                                           \
    "an operand is not a number, an interval, a string or null: cast bool, char and long double, " \
    "and unwrap a number<T> with value()")                                                         \
  X(decimal_with_float,                                                                            \
    "C# rule 1: decimal cannot mix with float or double; cast one operand, as in decimal(x)")      \
  X(uint64_with_signed,                                                                            \
    "C# rule 4: uint64 cannot mix with a signed type; write a constant as 2u, cast one operand, "  \
    "or name the result type")                                                                     \
  X(string_in_csharp, "C# does not multiply strings: parse the text, or use rules::sql")           \
  X(different_types,                                                                               \
    "this rule set multiplies integers and floats of one type only: cast one operand, or name a "  \
    "concrete result type")                                                                        \
  X(too_many_digits,                                                                               \
    "an operand or the product has more digits than this rule set allows: name a concrete result " \
    "type, such as sql_decimal<38, 6>")                                                            \
  X(unlisted,                                                                                      \
    "this rule set does not list the pair: name a concrete result type T, or cast an operand "     \
    "(only rules::sql scales a SQL decimal by a float or a string, and an interval takes only "    \
    "numbers)")                                                                                    \
  X(wrong_result_type,                                                                             \
    "the result type cannot take these operands: an integer takes integers, a float takes "        \
    "integers and floats, decimal takes integers and decimals, a SQL decimal takes those and SQL " \
    "decimals, and an interval takes its own type and a number")

namespace truemul {

/// Why a pair of types has no product.
enum class refusal : std::uint8_t {
  none,
#define TRUEMUL_ENUMERATOR(name, message) name,
  TRUEMUL_REFUSALS(TRUEMUL_ENUMERATOR)
#undef TRUEMUL_ENUMERATOR
};

/// A rule set's answer: return a `data_type`, a `type_id` or a `refusal`.
struct promotion {
  data_type type;
  refusal refused = refusal::none;

  TRUEMUL_TAGGED constexpr promotion(data_type result) noexcept : type(result) {}
  TRUEMUL_TAGGED constexpr promotion(type_id result) noexcept : type(result) {}
  TRUEMUL_TAGGED constexpr promotion(refusal reason) noexcept : refused(reason) {}
};

/// A type with a constexpr `promote`. It is never asked about null or unsupported operands.
template <class Rules>
concept rule_set = requires(data_type type) {
  { Rules::promote(type, type) } -> std::same_as<promotion>;
};

}  // namespace truemul

namespace truemul::detail::inline TRUEMUL_TARGET {

constexpr bool either_is(type_id id, data_type a, data_type b) noexcept {
  return a.id == id || b.id == id;
}

/// Past the cap, whole digits are kept at the cost of the scale, but six places always stay.
constexpr data_type shed(type_id id, int precision, int scale, int cap) noexcept {
  if (precision <= cap) return {id, precision, scale};
  return {id, cap, larger(scale - (precision - cap), smaller(scale, 6))};
}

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
  if (either_is(type_id::int64, a, b) || either_is(type_id::string, a, b)) return type_id::int64;
  return type_id::int32;
}

/// What Substrait, Arrow and DuckDB share: everything but the product of two decimals.
constexpr promotion engine_table(data_type a, data_type b) noexcept {
  if (a.is_interval() && b.is_signed_integer()) return a;
  if (b.is_interval() && a.is_signed_integer()) return b;
  if (!(a.is_integer() || a.is_floating()) || !(b.is_integer() || b.is_floating())) {
    return refusal::unlisted;
  }
  if (a.id != b.id) return refusal::different_types;
  return a;
}

constexpr const char* explain(refusal reason) noexcept {
#define TRUEMUL_EXPLAIN(name, message) \
  if (reason == refusal::name) return message;
  TRUEMUL_REFUSALS(TRUEMUL_EXPLAIN)
#undef TRUEMUL_EXPLAIN
  return "";
}

}  // namespace truemul::detail::inline TRUEMUL_TARGET

namespace truemul::rules {

/// C#'s binary numeric promotion: its eight rules, in order.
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

/// Substrait, SQL Server and Spark: (p1 + p2 + 1, s1 + s2), shedding past 38 digits.
struct substrait {
  TRUEMUL_TAGGED static constexpr promotion promote(data_type a, data_type b) noexcept {
    if (!a.is_sql_decimal() || !b.is_sql_decimal()) return detail::engine_table(a, b);
    if (a.precision > 38 || b.precision > 38) return refusal::too_many_digits;
    return detail::shed(detail::decimal_kind(a, b), a.precision + b.precision + 1,
                        a.scale + b.scale, 38);
  }
};

/// Apache Arrow: (p1 + p2 + 1, s1 + s2), refused past 38 digits, or 76 with a 256-bit operand.
struct arrow {
  TRUEMUL_TAGGED static constexpr promotion promote(data_type a, data_type b) noexcept {
    if (!a.is_sql_decimal() || !b.is_sql_decimal()) return detail::engine_table(a, b);
    const int precision = a.precision + b.precision + 1;
    if (precision > (a.bytes == 32 || b.bytes == 32 ? 76 : 38)) return refusal::too_many_digits;
    return data_type{detail::decimal_kind(a, b), precision, a.scale + b.scale};
  }
};

/// DuckDB: (p1 + p2, s1 + s2), capped at 18 digits where that avoids 128 bits, and else at 38.
struct duckdb {
  TRUEMUL_TAGGED static constexpr promotion promote(data_type a, data_type b) noexcept {
    if (!a.is_sql_decimal() || !b.is_sql_decimal()) return detail::engine_table(a, b);
    const int widest = detail::larger(a.precision, b.precision);
    const int scale = a.scale + b.scale;
    if (widest > 38 || scale > 38) return refusal::too_many_digits;
    const int cap = widest <= 18 && scale < 18 ? 18 : 38;
    return data_type{detail::decimal_kind(a, b), detail::smaller(a.precision + b.precision, cap),
                     scale};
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
