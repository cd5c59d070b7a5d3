// A string operand, read in the way that the result type needs.
#pragma once

#include <truemul/dynamic_decimal.hpp>

namespace TRUEMUL_DETAIL {

template <string_like Text>
constexpr std::string_view view_of(const Text& text) noexcept {
  if constexpr (std::is_pointer_v<Text>) {
    if (text == nullptr) return {};
  }
  return text;
}

/// A halfway point between doubles has at most 768 digits, so later ones only make a sticky bit.
TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE constexpr binary binary_from_numeral(const numeral& number) noexcept {
  constexpr int most_digits = 770;
  // Beyond these scales any such digits overflow or round to zero all the same.
  const auto top_bits = []<std::size_t N>(leading_digits<N> digits) {
    digits.value.scale = larger(smaller(digits.value.scale, most_digits + 330), -310);
    return to_sticky_binary(real(digits.value), !digits.tail.empty());
  };
  return number.has_value ? top_bits(gather<2>(number, word_digits))
                          : top_bits(gather<40>(number, most_digits));
}

template <floating F>
constexpr outcome<F> float_from_numeral(const numeral& number, rounding_mode mode) noexcept {
  using layout = float_layout<F>;
  const outcome<F> nearest = round_to_float<F>(binary_from_numeral(number), mode);
  if (bits_of(nearest.value) % layout::sign != layout::infinity) return nearest;
  return {nearest.value, error_kind::overflow};
}

/// A whole number, however it is written: 12, 12.00 or 1.2E1. A fraction is `inexact`.
TRUEMUL_ON_DEMAND
constexpr outcome<exact<4>> whole_from_numeral(const numeral& number) noexcept {
  const leading_digits<4> digits = gather<4>(number, table_digits);
  const fixed_outcome<4> whole = fit_any_scale(
      exact<4>{digits.value.magnitude, digits.value.scale, false}, !digits.tail.empty(),
      range_of_digits<4>(max_sql_precision, 0), rounding_mode::exact);
  return {{whole.value, 0, number.negative}, whole.error};
}

/// What a string becomes on its way to a product of type `Result`.
template <class Result>
using text_value_t =
    std::conditional_t<integer<Result>, exact<4>,
                       std::conditional_t<floating<Result> || std::same_as<Result, dynamic_decimal>,
                                          Result, leading_digits<4>>>;

/// A string operand after reading, so that a column reads it once.
template <class Value>
using text_operand = result<Value, error_info>;

template <class T>
inline constexpr bool is_text_operand = false;
template <class Value>
inline constexpr bool is_text_operand<text_operand<Value>> = true;

template <class Value>
TRUEMUL_NOINLINE constexpr text_operand<Value> read_operand(std::string_view text,
                                                            rounding_mode mode) noexcept {
  const result<numeral, error_info> number = read_whole_numeral(text, {});
  if (!number) return {{}, number.error()};
  outcome<Value> read;
  if constexpr (floating<Value>) {
    read = float_from_numeral<Value>(*number, conversion_mode(mode));
  } else if constexpr (std::same_as<Value, dynamic_decimal>) {
    read = dynamic_from_numeral(
        *number, mode == rounding_mode::exact ? mode : mode_for<rounding::native, Value>);
  } else if constexpr (std::same_as<Value, exact<4>>) {
    read = whole_from_numeral(*number);
  } else {
    read = {gather<4>(*number, table_digits)};
  }
  const error_info error = fitting_error(read.error, text);
  // Text out of range is bad text: no overflow policy may turn it into a value.
  if (error == error_kind::overflow) {
    return {{}, {error_kind::bad_text, error.cause(), error.position()}};
  }
  if (error == error_kind::inexact && std::same_as<Value, exact<4>>) {
    return {{},
            {error_kind::bad_text, "an integer's other operand cannot have a fraction",
             error.position()}};
  }
  return {read.value, error};
}

/// Reads a string, and passes any other operand through.
template <class Result, class Operand>
TRUEMUL_INLINE constexpr auto prepare(const Operand& operand, rounding_mode mode) noexcept {
  if constexpr (data_type_of<Operand>.id == type_id::string) {
    return read_operand<text_value_t<Result>>(view_of(operand), mode);
  } else {
    return operand;
  }
}

/// Raises the error of a string operand that cannot be read. Returns if there is none.
template <class Result, class Operand>
void raise_if_unreadable(const Operand& operand, data_type type, std::size_t row) {
  if constexpr (data_type_of<Operand>.id == type_id::string) {
    const error_info error = prepare<Result>(operand, rounding_mode::tie_to_even).error();
    if (error == error_kind::none) return;
    raise_text_error(at_row(error, row), view_of(operand), type);
  }
}

}  // namespace TRUEMUL_DETAIL
