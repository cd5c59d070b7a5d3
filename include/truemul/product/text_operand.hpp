// A string operand, read in the way that the result type needs.
#pragma once

#include <truemul/dynamic_decimal.hpp>

namespace truemul::detail::inline TRUEMUL_TARGET {

template <string_like Text>
constexpr std::string_view view_of(const Text& text) noexcept {
  if constexpr (std::is_pointer_v<Text>) {
    if (text == nullptr) return {};
  }
  return text;
}

/// The nearest float. A halfway point between doubles has at most 768 digits, so later ones only
/// make a sticky bit.
template <floating F>
constexpr outcome<F> float_from_numeral(const numeral& number, rounding_mode mode) noexcept {
  outcome<F> nearest;
  if (number.length <= word_digits && magnitude_of(number.scale) <= 2 * word_digits) {
    nearest = round_to_float<F, 4>(gather<2>(number, word_digits).value, false, mode);
  } else {
    constexpr int most_digits = 770;
    leading_digits<40> digits = gather<40>(number, most_digits);
    // Beyond these scales any such digits overflow or round to zero all the same.
    digits.value.scale = larger(smaller(digits.value.scale, most_digits + 330), -310);
    nearest = round_to_float<F, 60>(digits.value, !digits.tail.empty(), mode);
  }
  using layout = float_layout<F>;
  if (bits_of(nearest.value) % layout::sign == layout::infinity)
    nearest.error = error_kind::overflow;
  return nearest;
}

/// A whole number, however it is written: 12, 12.00 or 1.2E1.
constexpr outcome<exact<4>> whole_from_numeral(const numeral& number, cursor& in) noexcept {
  const leading_digits<4> digits = gather<4>(number, table_digits);
  const fixed_outcome<4> whole = fit_any_scale(
      exact<4>{digits.value.magnitude, digits.value.scale, false}, !digits.tail.empty(),
      range_of_digits<4>(max_sql_precision, 0), rounding_mode::exact);
  if (whole.error != error_kind::inexact) return {{whole.value, 0, number.negative}, whole.error};
  in.fail("an integer's other operand cannot have a fraction",
          static_cast<std::size_t>(number.mantissa.data() - in.text.data()));
  return {{}, error_kind::bad_text};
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
constexpr text_operand<Value> read_operand(std::string_view text, rounding_mode mode) noexcept {
  constexpr number_format format;
  const text_operand<Value> read = read_all<Value>(text, format, [&](cursor& in) -> outcome<Value> {
    numeral number;
    if (!read_numeral(in, number, &format)) return {{}, error_kind::bad_text};
    if constexpr (floating<Value>) {
      return float_from_numeral<Value>(number, conversion_mode(mode));
    } else if constexpr (std::same_as<Value, dynamic_decimal>) {
      return dynamic_from_numeral(
          number, mode == rounding_mode::exact ? mode : mode_for<rounding::native, Value>);
    } else if constexpr (std::same_as<Value, exact<4>>) {
      return whole_from_numeral(number, in);
    } else {
      return {gather<4>(number, table_digits)};
    }
  });
  // Text out of range is bad text: no overflow policy may turn it into a value.
  if (read.error() != error_kind::overflow) return read;
  return {{}, {error_kind::bad_text, read.error().cause(), read.error().position()}};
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
    raise_text_error({error.kind(), error.cause(), error.position(), row}, view_of(operand), type);
  }
}

}  // namespace truemul::detail::inline TRUEMUL_TARGET
