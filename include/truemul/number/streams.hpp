// Stream operators for `number`.
#pragma once

#include <truemul/number/type.hpp>
#include <truemul/text/streams.hpp>

namespace truemul::detail::inline TRUEMUL_TARGET {

/// An integer, or a float or a `decimal` in any mode.
template <class T, class Stream>
outcome<T> read_number(Stream& in, rounding_mode mode) {
  const std::string text = take_numeral(in, integer<T> ? numeral_kind::whole : numeral_kind::any);
  const result<numeral, error_info> number = read_whole_numeral(text, {});
  if (!number) return {{}, error_kind::bad_text};
  if constexpr (integer<T>) {
    const auto digits = text_form<sql_decimal<39, 0>>::fit(*number, mode);
    const result<T> whole = try_multiply<T>(digits.value, 1);
    return {*whole, digits.error == error_kind::none ? whole.error() : digits.error};
  } else if constexpr (floating<T>) {
    return float_from_numeral<T>(*number, mode);
  } else {
    return text_form<T>::fit(*number, mode);
  }
}

}  // namespace truemul::detail::inline TRUEMUL_TARGET

namespace truemul::inline TRUEMUL_TARGET {

/// Writes the value. An 8-bit integer is a number, not a character.
template <class T, class Overflow, class Rounding>
std::ostream& operator<<(std::ostream& out, number<T, Overflow, Rounding> value) {
  if constexpr (detail::two_word_integer<T>) {
    return detail::write_to(out, value.value());
  } else {
    return out << +value.value();
  }
}

/// Reads a value of the number's type, and rounds by its policy. A value that does not fit is a
/// failure, which sets `failbit` and keeps `value`.
template <class T, class Overflow, class Rounding>
std::istream& operator>>(std::istream& in, number<T, Overflow, Rounding>& value) {
  constexpr rounding_mode mode = detail::mode_for<Rounding, T>;
  if constexpr (!detail::integer<T> && mode == rounding_mode::tie_to_even) {
    if (T read{}; in >> read) value = read;
    return in;
  } else {
    return detail::read_from(in, [&value](auto& stream) {
      const detail::outcome<T> read = detail::read_number<T>(stream, mode);
      if (read.error == error_kind::none) value = read.value;
      return read.error == error_kind::none;
    });
  }
}

}  // namespace truemul::inline TRUEMUL_TARGET
