// Stream operators for every value type. Decimals and intervals ignore the stream's locale.
#pragma once

#include <truemul/detail/scalar/streams.hpp>

namespace TRUEMUL_PUBLIC {

/// Writes `to_string(value)`, or an error's words, honouring width, fill, adjustment and
/// `std::showpos`. Under `std::fixed`, the precision is the number of places.
template <detail::displayable T>
std::ostream& operator<<(std::ostream& out, const T& value) {
  return detail::write_to(out, value);
}

/// Writes the value. An 8-bit integer is a number, not a character.
template <class T, class Overflow, class Rounding>
std::ostream& operator<<(std::ostream& out, number<T, Overflow, Rounding> value) {
  if constexpr (detail::two_word_integer<T>) {
    return detail::write_to(out, value.value());
  } else {
    return out << +value.value();
  }
}

/// Reads what `from_chars` reads, and a leading plus. On failure sets `failbit` and keeps `value`.
template <detail::readable T>
  requires(data_type_of<T>.is_number())
std::istream& operator>>(std::istream& in, T& value) {
  if (!std::istream::sentry(in)) return in;
  const std::string text = detail::take_numeral(in, detail::numeral_kind::any);
  if (from_chars(text.data(), text.data() + text.size(), value).ec != std::errc{}) {
    in.setstate(std::ios_base::failbit);
  }
  return in;
}

/// Reads a value of the number's type, likewise, and rounds by its policy. A value that does not
/// fit is a failure.
template <class T, class Overflow, class Rounding>
std::istream& operator>>(std::istream& in, number<T, Overflow, Rounding>& value) {
  if constexpr (detail::integer<T>) {
    if (!std::istream::sentry(in)) return in;
    const result<sql_decimal<39, 0>, error_info> digits =
        try_parse<sql_decimal<39, 0>>(detail::take_numeral(in, detail::numeral_kind::whole));
    const result<T> whole = try_multiply<T>(*digits, 1);
    if (digits && whole) value = *whole;
    if (!digits || !whole) in.setstate(std::ios_base::failbit);
  } else if constexpr (detail::mode_for<Rounding, T> == rounding_mode::tie_to_even) {
    if (T read{}; in >> read) value = read;
  } else if (std::istream::sentry(in)) {
    const detail::outcome<T> read = detail::read_rounded<T>(
        detail::take_numeral(in, detail::numeral_kind::any), Rounding::mode);
    if (read.error == error_kind::none) value = read.value;
    if (read.error != error_kind::none) in.setstate(std::ios_base::failbit);
  }
  return in;
}

}  // namespace TRUEMUL_PUBLIC

namespace TRUEMUL_DOTNET {

/// Writes the value, or for a null nothing, as C# does.
template <class T>
std::ostream& operator<<(std::ostream& out, const nullable<T>& value) {
  return value.has_value() ? out << *value : out << "";
}

}  // namespace TRUEMUL_DOTNET
