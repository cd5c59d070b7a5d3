// What a rule set is: one constexpr function from two operand types to a `promotion`.
#pragma once

#include <cstdint>

#include <truemul/data_type.hpp>
#include <truemul/policies.hpp>

// A static_assert needs a literal and an engine needs a string, so the reasons are listed once
// here.
#define TRUEMUL_REFUSALS(X)                                                                        \
  X(unsupported_operand,                                                                           \
    "cast bool, char and long double, load() an atomic, and take a number<T>'s value(): an "       \
    "operand is a number, an interval, a string or null (a duration needs <truemul/chrono.hpp>)")  \
  X(decimal_with_float,                                                                            \
    "C# rule 1: decimal cannot mix with float or double; cast one operand, as in decimal(x), or "  \
    "name the result type, as in multiply<double>(...)")                                           \
  X(uint64_with_signed,                                                                            \
    "name the result type, as in multiply<std::size_t>(...), or write a constant as 2u (C# rule "  \
    "4: uint64 cannot mix with a signed type)")                                                    \
  X(string_in_csharp, "C# does not multiply strings: parse the text, or use rules::sql")           \
  X(different_types,                                                                               \
    "this rule set multiplies integers and floats of one type only: cast one operand, or name a "  \
    "concrete result type")                                                                        \
  X(too_many_digits,                                                                               \
    "an operand or the product has more digits than this rule set allows: name a concrete result " \
    "type, such as sql_decimal<38, 6>")                                                            \
  X(unlisted,                                                                                      \
    "this rule set does not list the pair: name a concrete result type T, or cast an operand (an " \
    "interval takes only numbers)")                                                                \
  X(wrong_result_type,                                                                             \
    "the result type cannot take these operands: a number takes numbers, and an interval takes "   \
    "its own type and a number; parse a string first, or use rules::sql")                          \
  X(inexact_division,                                                                              \
    "multiply_divide takes integers and decimals: with a float, write a formula, as in "           \
    "number_cast<double>(unrounded(a) * b / c)")                                                   \
  X(interval_divisor,                                                                              \
    "multiply_divide cannot divide by an interval: divide by its total_seconds() or "              \
    "total_months()")                                                                              \
  X(no_representation,                                                                             \
    "to make your own type an operand, specialise truemul::representation for it, or pass the "    \
    "number that it holds")

namespace truemul {

/// Why a pair of types has no product.
enum class refusal : std::uint8_t {
  none,
#define TRUEMUL_ENUMERATOR(name, message) name,
  TRUEMUL_REFUSALS(TRUEMUL_ENUMERATOR)
#undef TRUEMUL_ENUMERATOR
};

namespace detail {

/// How an interval takes a factor that is not an integer.
enum class interval_method : std::uint8_t {
  exact,
  one_double,         // its count times the factor, as doubles: Spark and Polars
  one_float,          // likewise as floats: Polars, beside a float
  cascade_of_doubles  // field by field in doubles, to the microsecond: DuckDB
};

/// What a rule set says beyond the result type.
struct conventions {
  data_type a_as;  // what each operand is cast to first; `unsupported` for no cast
  data_type b_as;
  rounding_mode native = rounding_mode::native;
  bool limits_integers = false;  // an integer beyond a float's digits is refused as inexact
  interval_method intervals = interval_method::exact;
  int most_digits = max_sql_precision;  // the rule set's cap, which a sum's type stops at
  int arrow_bytes = 0;                  // the width in which the engine exports a decimal result
};

}  // namespace detail

/// A rule set's answer: return a `data_type`, a `type_id` or a `refusal`.
struct promotion {
  data_type type;
  refusal refused = refusal::none;
  detail::conventions conventions{};

  TRUEMUL_TAGGED constexpr promotion(data_type result) noexcept : type(result) {}
  TRUEMUL_TAGGED constexpr promotion(type_id result) noexcept : type(result) {}
  TRUEMUL_TAGGED constexpr promotion(refusal reason) noexcept : refused(reason) {}

  /// The same answer, with each operand cast first to an integer type, a float or a SQL decimal, as
  /// `number_cast` would. Without this, only a floating result converts its operands.
  [[nodiscard]] TRUEMUL_TAGGED constexpr promotion casting(data_type a_to,
                                                           data_type b_to) const noexcept {
    promotion answer = *this;
    answer.conventions.a_as = a_to;
    answer.conventions.b_as = b_to;
    return answer;
  }

  /// The same answer, in which `rounding::native` means this policy.
  template <rounding_policy RoundingPolicy>
  [[nodiscard]] TRUEMUL_TAGGED constexpr promotion rounding_by(
      RoundingPolicy /*policy*/) const noexcept {
    promotion answer = *this;
    answer.conventions.native = RoundingPolicy::mode;
    return answer;
  }
};

/// A type with a constexpr `promote`. It is never asked about null or unsupported operands.
template <class Rules>
concept rule_set = requires(data_type type) {
  { Rules::promote(type, type) } -> std::same_as<promotion>;
};

}  // namespace truemul

namespace TRUEMUL_DETAIL {

constexpr bool either_is(type_id id, data_type a, data_type b) noexcept {
  return a.id == id || b.id == id;
}

/// Past the cap, whole digits are kept at the cost of the scale, but six places always stay.
constexpr promotion shed(type_id id, int precision, int scale, int cap) noexcept {
  const int excess = larger(precision - cap, 0);
  promotion answer = data_type{id, precision - excess, larger(scale - excess, smaller(scale, 6))};
  answer.conventions.most_digits = cap;
  return answer;
}

constexpr const char* explain(refusal reason) noexcept {
#define TRUEMUL_EXPLAIN(name, message) \
  if (reason == refusal::name) return message;
  TRUEMUL_REFUSALS(TRUEMUL_EXPLAIN)
#undef TRUEMUL_EXPLAIN
  return "";
}

}  // namespace TRUEMUL_DETAIL
