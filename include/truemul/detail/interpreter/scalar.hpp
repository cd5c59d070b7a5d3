// One row of a program, in the arithmetics of a scalar formula and in their order. Only this
// reports errors.
#pragma once

#include <truemul/detail/formula/settle.hpp>
#include <truemul/detail/interpreter/words.hpp>

namespace TRUEMUL_DETAIL {

template <operation Wanted>
inline constexpr bool has_operator<Wanted, program_row> = true;

inline bool has_powers(const program_row& x) noexcept {
  return x.formula.traits.has_power || x.formula.traits.has_root;
}

TRUEMUL_ON_DEMAND
bool has_bad_degree(const program_row& x) noexcept {
  return x.formula.traits.has_root && any_count<operation::root>(x, is_bad_degree);
}

template <>
struct real_form<stored_operand> {
  TRUEMUL_ON_DEMAND
  static real of(const stored_operand& x, rounding_mode /*mode*/ = {}) noexcept {
    if (x.from.is_negated) return real(exact<2>(count_of(x)));
    if (!x.from.is_printed) return real(load_factor(x.from.stored, x.from.scale, x.bytes()));
    return real(x.from.stored == layout::float32
                    ? to_factor(printed_float<float>{load<float>(x.bytes())})
                    : to_factor(printed_float<double>{load<double>(x.bytes())}));
  }
};

/// For an arithmetic that reads floats in one way and exact numbers in another.
template <class Arithmetic>
TRUEMUL_INLINE auto read_by_kind(const Arithmetic& in, const stored_operand& x) noexcept {
  if (x.from.stored == layout::float64) return in.read(load<double>(x.bytes()));
  if (x.from.stored == layout::float32) return in.read(load<float>(x.bytes()));
  bool fits = true;
  return in.read(exact_operand<4>(x, fits));
}

template <std::size_t N>
enclosure<N> read_operand(const in_enclosures<N>& in, const stored_operand& x) noexcept {
  if (is_float(x.from.stored)) return x.from.is_printed ? in.read(x) : read_by_kind(in, x);
  bool fits = true;
  const exact<2> digits = exact_operand<2>(x, fits);
  return fits ? in.read(digits) : in.read(x);
}

/// The `range_for` a program that the arithmetic of doubles takes.
inline constexpr int program_range = 32;
using program_range_check = range_check<program_range, /*TakesZeros=*/true>;

TRUEMUL_INLINE word read_operand(const program_range_check& in, const stored_operand& x) noexcept {
  return read_by_kind(in, x);
}

template <class Number>
TRUEMUL_INLINE double_fraction<Number> read_operand(const in_doubles<Number>& in,
                                                    const stored_operand& x) noexcept {
  return read_by_kind(in, x);
}

/// `fit_long` and the arithmetic of doubles, with the choices that those make from types made from
/// the program's traits.
template <class Ending>
TRUEMUL_NOINLINE outcome_of<Ending> fit_long_program(const program_row& x, const Ending& ending,
                                                     bool wraps) noexcept {
  const program_traits& traits = x.formula.traits;
  if constexpr (has_quick_doubles && takes_doubles<Ending>) {
    if (traits.has_float && !has_powers(x) && !traits.has_printed &&
        range_for(traits.degree) >= program_range &&
        (fold(program_range_check{}, x) & program_range_check::outside) == 0 &&
        rounds_to_nearest()) {
      const outcome_of<Ending> answer = fit_double_double(x, ending);
      if (answer.error != unsettled) return answer;
    }
  }
  if (traits.weight <= most_short_weight)
    return fit_real(fold(in_reals{zero_mode(ending)}, x), ending);
  return settle(x, ending, wraps);
}

/// Stores a row's value if N words hold every step. Otherwise it returns `unsettled`.
template <std::size_t N, class Ending>
TRUEMUL_NOINLINE error_kind store_in_words(std::byte* to, const program_row& x,
                                           const Ending& ending,
                                           const result_spec& result) noexcept {
  return store_outcome(to, fit_words<N>(x, ending), result);
}

/// Stores a row's value, unless an error is left standing. It clears `tries_two_words` if those are
/// too few.
template <class Ending>
TRUEMUL_INLINE error_kind store_row(std::byte* to, const program_row& x, const Ending& ending,
                                    const result_spec& result, bool& tries_two_words) noexcept {
  const program_traits& traits = x.formula.traits;
  error_kind error = unsettled;
  if (!traits.has_float && !traits.has_root) {
    if (tries_two_words && !traits.has_power) error = store_in_words<2>(to, x, ending, result);
    tries_two_words = error != unsettled;
    if (error == unsettled && !(traits.has_power && has_high_power(x)))
      error = store_in_words<4>(to, x, ending, result);
  }
  if (error != unsettled) return error;
  return store_outcome(to, fit_long_program(x, ending, result.on_overflow == reaction::wrap),
                       result);
}

/// The ending for a result in that layout.
template <layout Stored>
using ending_in = std::conditional_t<
    is_fixed_point(Stored), in_range,
    typed_ending<value_in_layout<is_fixed_point(Stored) ? layout::float64 : Stored>, given_mode>>;

template <class Ending>
TRUEMUL_INLINE Ending ending_for(const result_spec& result) noexcept {
  if constexpr (std::same_as<Ending, in_range>) {
    return in_range(result);
  } else {
    return {{result.mode}};
  }
}

/// Calls `use<Ending>()` with the ending for a result whose layout is a value.
template <class Use>
auto with_ending(layout stored, Use use) {
  switch (stored) {
    case layout::float32: return use.template operator()<ending_in<layout::float32>>();
    case layout::float64: return use.template operator()<ending_in<layout::float64>>();
    case layout::decimal: return use.template operator()<ending_in<layout::decimal>>();
    default: return use.template operator()<in_range>();
  }
}

/// The arithmetic that writes a row out, for a message.
struct in_text {
  struct written {
    operation how;
    std::string text;
  };

  static written read(const stored_operand& x) {
    if (x.from.stored == layout::float64) return {operation::none, show(load<double>(x.bytes()))};
    if (x.from.stored == layout::float32) return {operation::none, show(load<float>(x.bytes()))};
    bool fits = true;
    const exact<4> digits =
        x.from.is_negated ? resize<4>(exact<2>(count_of(x))) : exact_operand<4>(x, fits);
    if (digits.scale > max_sql_precision) return {operation::none, "an invalid decimal"};
    char text[max_text_size];
    return {operation::none, {text, write_number(text, digits)}};
  }

  static void apply(operation how, written& x, const written& y) {
    std::string text;
    write_phrase(sink_into(text), how, {x.how, x.text}, {y.how, y.text});
    x = {how, std::move(text)};
  }
};

/// The message for a row that failed. It shows the formula with that row's operands, unless the
/// formula is long.
TRUEMUL_ON_DEMAND
TRUEMUL_COLD failure describe_row(const program_row& x, const error_info& error, data_type type) {
  const std::size_t operands = operands_in(x.formula.steps);
  const std::string text = operands > 100 ? join({"a formula of ", shown(operands), " operands"})
                                          : fold(in_text{}, x).text;
  if (error != error_kind::bad_argument)
    return failure_about({text}, error.kind(), type, error.row());
  return fail(error, {text, has_bad_degree(x) ? bad_degree : not_settled});
}

}  // namespace TRUEMUL_DETAIL
